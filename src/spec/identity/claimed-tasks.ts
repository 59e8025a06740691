import { maskedExcerpt } from "../../base/masking/credentials.js";
import { unique } from "../../base/text/text.js";
import type { Task } from "../schema/shapes.js";
import type { Claim, ClaimedTask } from "../tasks/claims.js";
import type { SpecTasks } from "../tasks/tasks.js";
import { keywordsOf, likeness, saysTheSame } from "./likeness.js";
import { taskTextHash } from "./wording.js";

export function claimedTask({ state, tasks: { tasks } }: SpecTasks, task: Task): ClaimedTask {
  const hash = taskTextHash(task);
  const hasTwin = tasks.some((other) => other !== task && other.text === task.text) || undefined;
  return {
    task: task.id,
    words: unique([...(state.tasks.get(task.id)?.formerWords ?? []), hash]),
    hasTwin,
    text: maskedExcerpt(task.text, 120),
  };
}

/** Builds a look-up from a claim to its task here, which may have another id than where it was claimed. */
export function claimFinder({ state, tasks: { tasks } }: SpecTasks): (claim: Claim) => Task | undefined {
  const byId = new Map(tasks.map((task) => [task.id, task]));
  return ({ task: id, words, hasTwin, text, finished, actor }) => {
    const hadId = (task: Task): boolean => state.tasks.get(task.id)?.formerIds?.at(-1)?.id === id && task.mark !== " ";
    const hasWords = (task: Task): boolean =>
      words === undefined ||
      words.includes(taskTextHash(task)) ||
      // What was finished elsewhere is not what the task says since it was reworded here.
      (!finished && (state.tasks.get(task.id)?.formerWords?.some((hash) => words.includes(hash)) ?? false));
    const named = byId.get(id);
    if (words === undefined || hasTwin) {
      const isStart = (task: Task): boolean => {
        const { event } = state.tasks.get(task.id)?.begun ?? {};
        return event?.event === "task" && event.task === id && event.actor === actor;
      };
      const started = finished ? undefined : tasks.find((task) => isStart(task) && hasWords(task));
      return (
        started ?? tasks.find((task) => hadId(task) && hasWords(task)) ?? (named && hasWords(named) ? named : undefined)
      );
    }
    if (named && hasWords(named)) return named;
    const others = tasks.filter(hasWords);
    // It may have been reworded there, before any journal had its earlier words.
    const isAlike =
      named &&
      typeof text === "string" &&
      (saysTheSame(text, named.text) || (!finished && likeness(keywordsOf(text), keywordsOf(named.text)) > 0.6));
    return others[0] ?? (isAlike ? named : undefined);
  };
}
