import { maskCredentials } from "../../base/masking/credentials.js";
import { fingerprint, withoutFormatting } from "../../base/text/text.js";
import type { Proof, Task } from "../schema/shapes.js";
import { isDone, type SpecTasks } from "../tasks/tasks.js";

/** A proof stores this, so that it stops counting when the task is reworded. */
export function taskTextHash(task: Task): string {
  return fingerprint(withoutFormatting(task.text)).slice(0, 8);
}

/** How a done task was shown to be done. A proof covers neither other words, nor a command added or changed since. */
export function proofLevel({ state }: SpecTasks, task: Task): Proof["level"] {
  const proof = state.tasks.get(task.id)?.proof;
  const ran = proof?.commands?.map(withoutFormatting) ?? [];
  const covers =
    (proof?.words ?? taskTextHash(task)) === taskTextHash(task) &&
    task.verify.every((command) => ran.includes(withoutFormatting(maskCredentials(command))));
  return proof && covers ? proof.level : "unverified";
}

/** True for a task that is open, or that is ticked although a command which could prove it has not run. */
export function awaitsProof(plan: SpecTasks, task: Task, offered: readonly string[] = []): boolean {
  return !isDone(task) || (task.verify.length + offered.length > 0 && proofLevel(plan, task) !== "verified");
}
