import { existsSync } from "node:fs";
import { type Sign, signFinder, type Traces } from "../../model/discovery.js";
import { SpecctlError } from "../../model/errors.js";
import type { Outcome } from "../../model/outcome.js";
import { isFinished } from "../../model/tasks.js";
import { mergedTaskBranches, recentCommits } from "../../system/git-history.js";
import { type Scope, workStatus } from "../../system/git-status.js";
import { chooseSpec } from "../../workspace/choose-spec.js";
import { codeScope } from "../../workspace/code-scope.js";
import { tryConfine } from "../../workspace/paths.js";
import { readSpec, type Spec } from "../../workspace/read-spec.js";
import type { Workspace } from "../../workspace/workspace.js";
import type { SpecInput } from "../summary.js";

export interface Discovery {
  id: string;
  tasks: { id: string; text: string; line: number; evidence: Sign[] }[];
}

/** Lists open tasks that look done from git. It ticks nothing: a resemblance is not a proof. */
export async function discoverTasks(workspace: Workspace, input: SpecInput = {}): Promise<Outcome<Discovery>> {
  const spec = readSpec(workspace, await chooseSpec(workspace, input.id));
  const scope = await codeScope(workspace);
  if (!scope)
    throw new SpecctlError(
      "no_git",
      "task discover reads git's history, and this is not a git repository",
      `see the tasks with specctl task list ${spec.id}`,
    );
  const signsOf = signFinder(tracesOf(scope, spec));
  const open = spec.tasks.tasks.filter((task) => !isFinished(task));
  const tasks = open.map((task) => ({ id: task.id, text: task.text, line: task.line, evidence: signsOf(task) }));
  return { data: { id: spec.id, tasks: tasks.filter(({ evidence }) => evidence.length > 0) }, warnings: [] };
}

function tracesOf(scope: Scope, { state, events }: Spec): Traces {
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
