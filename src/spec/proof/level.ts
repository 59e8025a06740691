import { taskTextHash } from "../identity/wording.js";
import type { Proof, Task, TaskView } from "../schema/shapes.js";
import { isDone, type SpecTasks } from "../tasks/tasks.js";
import { commandsOf, hasRun } from "./commands.js";
import { isFirstProofOf } from "./first-words.js";

export type ProofLevel = NonNullable<TaskView["proof"]>;

/** A finished task whose proof failed when it was last run. */
export function hasRegressed({ state }: Pick<SpecTasks, "state">, task: Task): boolean {
  return isDone(task) && state.tasks.get(task.id)?.regressed !== undefined;
}

/** How a done task was shown to be done. A proof covers neither other words, nor a command added or changed since. */
export function proofLevel(plan: SpecTasks, task: Task, defaults: readonly string[]): ProofLevel {
  if (hasRegressed(plan, task)) return "regressed";
  const proof = plan.state.tasks.get(task.id)?.proof;
  if (!proof || isReworded(proof, task)) return "unverified";
  const { written, given } = commandsOf(plan, task, defaults);
  // Evidence stands although a default command was set later, which `verify` then runs.
  const owed = proof.level === "verified" && proof.given ? written : task.verify;
  if (!owed.every((command) => hasRun(proof, command))) return "unverified";
  if (proof.level !== "verified") return proof.level;
  // What the first release proved stays proven.
  return proof.given ? levelFor(plan, task, [...written, ...given], proof.evidence) : "verified";
}

/** What a task comes to once these commands have passed. */
export function levelFor(
  plan: SpecTasks,
  task: Task,
  passed: readonly string[],
  evidence: readonly string[] = [],
): Proof["level"] {
  if (passed.length > 0 && unrunLines(plan, task, passed).length === 0) return "verified";
  return evidence.length > 0 ? "evidenced" : "unverified";
}

/** The lines that look like the task's proof, and whose commands are not among these. */
export function unrunLines({ tasks }: SpecTasks, task: Task, run: readonly string[]): number[] {
  const lines = tasks.unrun.get(task) ?? [];
  return lines
    .filter(({ commands }) => commands.length === 0 || commands.some((command) => !run.includes(command)))
    .map(({ line }) => line);
}

export function isReworded(proof: Proof, task: Task): boolean {
  return proof.words !== undefined && proof.words !== taskTextHash(task) && !isFirstProofOf(proof, task.text);
}
