import { matchVersions } from "../identity/match-tasks.js";
import type { Task } from "../schema/shapes.js";
import { isDone, isOwed } from "../tasks/tasks.js";

/** True for a list whose work is over, by its boxes alone. */
export function isAllTicked(tasks: readonly Task[]): boolean {
  return tasks.some(isDone) && !tasks.some(isOwed);
}

/** The tasks that a later version of a list owes, and the earlier did not. */
export function newlyOwed(earlier: readonly Task[], later: readonly Task[]): Task[] {
  const owed = new Set([...matchVersions(earlier, later)].flatMap(([before, task]) => (isOwed(before) ? task : [])));
  return later.filter((task) => isOwed(task) && !owed.has(task));
}
