import { clip, groupBy, someOf } from "../../../base/text/text.js";
import { taskTextHash } from "../../../spec/identity/wording.js";
import type { EventDraft } from "../../../spec/journal/order.js";
import { commandHash } from "../../../spec/proof/commands.js";
import { requirementHash } from "../../../spec/proof/doubts.js";
import { levelFor } from "../../../spec/proof/level.js";
import { describeEnding, forJournal, likelyCause } from "../../../spec/proof/runs.js";
import { citedBy, detailsReader, requirementsReader } from "../../../spec/requirements/cited.js";
import type { GitSnapshot, Proof, Task, VerifyRun } from "../../../spec/schema/shapes.js";
import { isDone } from "../../../spec/tasks/tasks.js";
import { proseOf, type Spec } from "../../../store/read/read-spec.js";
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
    cited,
    files: hashPaths(workspace, task.files),
  };
}

export function withCommit(proof: Proof, git: GitSnapshot | undefined): Proof {
  const changed_files = git && Object.keys(git.uncommitted).slice(0, MAX_CHANGED_FILES);
  return { ...proof, commit: git?.commit ?? undefined, changed_files };
}

/** Builds what gives a task's `cited`. */
export function citationHasher(workspace: Workspace, spec: Spec): (task: Task) => Proof["cited"] {
  const requirements = requirementsReader(() => proseOf(workspace, spec, "requirements.md"));
  const detailsOf = detailsReader(spec.tasks);
  return (task) => {
    const cited = citedBy(spec.tasks, task, requirements, detailsOf);
    return cited.length > 0
      ? Object.fromEntries(cited.map(({ key, text }) => [key, requirementHash(text)]))
      : undefined;
  };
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
