import type { Task } from "../schema/shapes.js";
import { isDone, isOwed } from "../tasks/tasks.js";

/** True for a list whose work is over, by its boxes alone. */
export function isAllTicked(tasks: readonly Task[]): boolean {
  return tasks.some(isDone) && !tasks.some(isOwed);
}
