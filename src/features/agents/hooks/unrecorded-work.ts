import { orElse } from "../../../base/errors/errors.js";
import { timestamp } from "../../../base/text/time.js";
import { eventsAfter } from "../../../spec/journal/order.js";
import { overdueSince } from "../../../spec/lifecycle/overdue.js";
import { isClosed } from "../../../spec/lifecycle/status.js";
import { candidateSpecs, specsInReach } from "../../../store/read/choose-spec.js";
import { workedRecords } from "../../../store/read/last-worked.js";
import { readSpec, type Spec } from "../../../store/read/read-spec.js";
import { codeScope } from "../../../store/snapshot/code-scope.js";
import type { SpecFolder } from "../../../store/workspace/locate.js";
import type { Workspace } from "../../../store/workspace/workspace.js";
import { fromRoot } from "../../../system/files/paths.js";
import { LOG, records, tryGit } from "../../../system/git/run-git.js";
import { workStatus } from "../../../system/git/work-status.js";
import { assess } from "../../resume/index.js";
import { isHostFile } from "../hosts/host-list.js";

/** The findings that show work, rather than age or another branch. */
const WORK = /^(file_|key_file_|code_changed|document_changed|task_ticked)/;

/** The open spec that a session is taken to work on. All share one working tree, so of several it is the last written. */
export async function specInHand(workspace: Workspace): Promise<Spec | undefined> {
  const folders = await candidateSpecs(workspace);
  // What was done for a spec that has just been completed is not another's work.
  const worked = workedRecords(workspace).map(([last]) => last?.spec);
  const others = specsInReach(workspace).filter(
    ({ id }) => worked.includes(id) && !folders.some((folder) => folder.id === id),
  );
  // One that can't be read could not take a checkpoint either.
  const read = (folder: SpecFolder): Spec | Spec[] => orElse([], () => readSpec(workspace, folder));
  const specs = [...folders.flatMap(read), ...others.flatMap(read).filter(({ state }) => isClosed(state.status))];
  const [latest] = specs.sort((a, b) => Date.parse(b.state.head.at) - Date.parse(a.state.head.at));
  return latest && !isClosed(latest.state.status) ? latest : undefined;
}

/** Since when there is overdue work that no checkpoint records; null if there is none. The clock is the cheap test. */
export async function unrecordedSince(workspace: Workspace, spec: Spec): Promise<string | null> {
  const since = overdueSince(spec, workspace, "seen");
  if (since === null || hasTaskProgress(spec)) return since;
  if ((await assess(workspace, spec)).findings.some(({ code }) => WORK.test(code))) return since;
  return !spec.state.checkpoint?.snapshot && (await hasCodeWithoutSnapshot(workspace, since)) ? since : null;
}

function hasTaskProgress({ events, state }: Spec): boolean {
  return eventsAfter(events, state.checkpoint).some(
    (event) => event.event === "task" && ["done", "fail"].includes(event.action),
  );
}

/** With nothing to compare with, work is what is uncommitted or was committed since, less what specctl wrote itself. */
async function hasCodeWithoutSnapshot(workspace: Workspace, recordedAt: string): Promise<boolean> {
  const scope = await codeScope(workspace);
  if (!scope) return false;
  const steering = `${fromRoot(workspace.root, workspace.steeringDir)}/`;
  const isWork = (path: string): boolean => !scope.ignores(path) && !path.startsWith(steering) && !isHostFile(path);
  if ([...workStatus(scope).uncommitted].some(isWork)) return true;
  // Git counts whole seconds, and a commit in the same one may have come first.
  const since = timestamp(new Date(Date.parse(recordedAt) + 1000));
  const log = [...LOG, `--since=${since}`, "--max-count=50", "--format=", "--name-only", "--relative"];
  return records(tryGit(workspace, log) ?? "").some(isWork);
}
