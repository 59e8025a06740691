import { clip, groupBy, someOf } from "../../../base/text/text.js";
import { taskTextHash } from "../../../spec/identity/wording.js";
import type { EventDraft } from "../../../spec/journal/order.js";
import { commandHash } from "../../../spec/proof/commands.js";
import { levelFor } from "../../../spec/proof/level.js";
import { describeEnding, forJournal, likelyCause } from "../../../spec/proof/runs.js";
import type { GitSnapshot, Proof, Task, VerifyRun } from "../../../spec/schema/shapes.js";
import { isDone } from "../../../spec/tasks/tasks.js";
import type { Spec } from "../../../store/read/read-spec.js";
import { hashPaths } from "../../../store/snapshot/snapshot.js";
import type { Workspace } from "../../../store/workspace/workspace.js";
import { commandsFor, type ProofCommand, type Refutation } from "./run-command.js";

/* What the journal records of a proof that passed, and of one that failed. */

const MAX_CHANGED_FILES = 50;

/** What a caller says of a task, besides its commands. */
export type Testimony = Pick<Proof, "evidence" | "reason" | "cited">;

/** The proof of a task, as it reads now, whose commands have all passed. */
export function proofOf(
  workspace: Workspace,
  spec: Spec,
  task: Task,
  commands: readonly ProofCommand[],
  { evidence = [], reason, cited }: Testimony,
): Proof {
  const given = commands.flatMap((command) => command.given ?? []);
  const lines = commands.map(({ line }) => line);
  return {
    task: task.id,
    words: taskTextHash(task),
    level: levelFor(spec, task, lines, evidence),
    commands: commands.map(({ shown }) => shown),
    hashes: commands.some(({ shown, hash }) => hash !== commandHash(shown))
      ? commands.map(({ hash }) => hash)
      : undefined,
    given,
    evidence,
    reason,
    cited: cited && Object.keys(cited).length > 0 ? cited : undefined,
    files: hashPaths(workspace, task.files),
  };
}

export function withCommit(proof: Proof, git: GitSnapshot | undefined): Proof {
  const changed_files = git && Object.keys(git.uncommitted).slice(0, MAX_CHANGED_FILES);
  return { ...proof, commit: git?.commit ?? undefined, changed_files };
}

export function describeFailure(tasks: readonly Task[], run: VerifyRun): string {
  const ids = tasks.length > 0 ? `${someOf(tasks.map(({ id }) => id))}: ` : "";
  return `${ids}verify \`${run.command}\` ${describeEnding(run)}`;
}

/** The event for a command that failed for these tasks. Those that were finished on it have regressed. */
export function attemptOn(
  workspace: Workspace,
  spec: Spec,
  tasks: readonly Task[],
  { command, run }: Refutation,
  runs: readonly VerifyRun[] = [run],
): EventDraft {
  const restsOnIt = (task: Task): boolean =>
    isDone(task) && commandsFor(workspace, spec, task).some(({ line }) => line === command.line);
  const regressed = run.not_run ? [] : tasks.filter(restsOnIt).map(({ id }) => id);
  return {
    event: "attempt",
    attempt: { failure: describeFailure(tasks, run), cause: clip(likelyCause(run.output), 300) || undefined },
    tasks: tasks.map(({ id }) => id),
    regressed: regressed.length > 0 ? regressed : undefined,
    given: command.given === undefined ? undefined : true,
    runs: runs.map(forJournal),
  };
}

/** Builds a look-up for a task of an earlier reading. While its proof ran, it may have been renumbered or removed. */
export function sameTaskIn(spec: Spec): (task: Task) => Task | undefined {
  const byWords = groupBy(spec.tasks.tasks, taskTextHash);
  return (task) => {
    const same = byWords.get(taskTextHash(task)) ?? [];
    return same.find(({ id }) => id === task.id) ?? (same.length === 1 ? same[0] : undefined);
  };
}

/** True where another run has found a task broken since the earlier reading, so that a pass which began then says nothing. */
export function regressedSince(first: Spec, earlier: Task, spec: Spec, task: Task): boolean {
  const [before, now] = [first.state.tasks.get(earlier.id), spec.state.tasks.get(task.id)].map(
    (record) => record?.regressed?.event.id,
  );
  return now !== undefined && now !== before;
}
