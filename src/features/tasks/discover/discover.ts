import { existsSync } from "node:fs";
import { type Outcome, SpecctlError } from "../../../base/errors/errors.js";
import { isFinished } from "../../../spec/tasks/tasks.js";
import { openSpec } from "../../../store/read/choose-spec.js";
import type { Spec } from "../../../store/read/read-spec.js";
import type { SpecInput } from "../../../store/read/summary.js";
import { codeScope } from "../../../store/snapshot/code-scope.js";
import type { Workspace } from "../../../store/workspace/workspace.js";
import { tryConfine } from "../../../system/files/paths.js";
import { mergedTaskBranches, recentCommits } from "../../../system/git/history.js";
import { type Scope, workStatus } from "../../../system/git/work-status.js";
import { type GitHistory, type Sign, signFinder } from "./signs.js";

export interface Discovery {
  id: string;
  tasks: { id: string; text: string; line: number; evidence: Sign[] }[];
}

/** Lists open tasks that look done from git. It ticks nothing: a resemblance is not a proof. */
export async function discoverTasks(workspace: Workspace, input: SpecInput = {}): Promise<Outcome<Discovery>> {
  const spec = await openSpec(workspace, input.id);
  const scope = await codeScope(workspace);
  if (!scope)
    throw new SpecctlError(
      "no_git",
      "task discover reads git's history, and this is not a git repository",
      `see the tasks with specctl task list ${spec.id}`,
    );
  const signsOf = signFinder(historyOf(scope, spec));
  const open = spec.tasks.tasks.filter((task) => !isFinished(task));
  const tasks = open.map((task) => ({ id: task.id, text: task.text, line: task.line, evidence: signsOf(task) }));
  return { data: { id: spec.id, tasks: tasks.filter(({ evidence }) => evidence.length > 0) }, warnings: [] };
}

function historyOf(scope: Scope, { state, events }: Spec): GitHistory {
  const { commit, branch, uncommitted } = workStatus(scope);
  if (commit === null) return { commits: [], mergedBranches: [], isCommitted: () => false };
  // Work on an imported spec began before it came here.
  const isImported = events.some((event) => event.event === "init" && event.origin);
  const commits = recentCommits(scope, isImported ? undefined : new Date(state.created_at));
  return {
    // A commit of the spec alone plans the work; it does not do it.
    commits: commits.filter(({ files }) => files.length === 0 || files.some((file) => !scope.ignores(file))),
    mergedBranches: mergedTaskBranches(scope, branch),
    isCommitted: (path) =>
      existsSync(tryConfine(scope.root, path) ?? "") &&
      !uncommitted.some((file) => file === path || file.startsWith(`${path}/`)),
  };
}
