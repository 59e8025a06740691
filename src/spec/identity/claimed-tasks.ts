import { unique } from "../../base/text/text.js";
import type { Task } from "../schema/shapes.js";
import type { ClaimedTask } from "../tasks/claims.js";
import type { SpecTasks } from "../tasks/tasks.js";
import { taskTextHash } from "./wording.js";

export function claimedTask({ state, tasks: { tasks } }: SpecTasks, task: Task): ClaimedTask {
  const hash = taskTextHash(task);
  const hasTwin = tasks.some((other) => other !== task && other.text === task.text) || undefined;
  return { task: task.id, words: unique([...(state.tasks.get(task.id)?.formerWords ?? []), hash]), hasTwin };
}

/** Builds a look-up from a claim to its task here, which may have another id than where it was claimed. */
export function claimFinder({ state, tasks: { tasks } }: SpecTasks): (claim: ClaimedTask) => Task | undefined {
  const byId = new Map(tasks.map((task) => [task.id, task]));
  return ({ task: id, words, hasTwin }) => {
    const hadId = (task: Task): boolean => state.tasks.get(task.id)?.formerIds?.at(-1)?.id === id;
    const hasWords = (task: Task): boolean =>
      words === undefined ||
      words.includes(taskTextHash(task)) ||
      (state.tasks.get(task.id)?.formerWords?.some((hash) => words.includes(hash)) ?? false);
    const named = byId.get(id);
    if (words === undefined || hasTwin) {
      const moved =
        named?.mark === "-" ? undefined : tasks.find((task) => task.mark !== " " && hadId(task) && hasWords(task));
      return moved ?? (named && hasWords(named) ? named : undefined);
    }
    if (named && hasWords(named)) return named;
    const others = tasks.filter(hasWords);
    return others.find(hadId) ?? others[0];
  };
}
