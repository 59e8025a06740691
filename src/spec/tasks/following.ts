import { marksSetBy } from "../journal/event-list.js";
import { isAtRest } from "../journal/state.js";
import { taskTextHash } from "../proof/level.js";
import type { EditEvent, Following, JournalEvent, Task } from "../schema/generated/shapes.js";
import { findBatch, isOwed, type SpecTasks } from "./tasks.js";

/*
 * What an event records of tasks.md besides its own change, so that the journal alone can tell later what
 * the status and the batch were, and what a person has changed in the file since.
 */

const DROPPED = "!";

function wordingOf(task: Task): string {
  return taskTextHash(task) + (task.dropped === null ? "" : DROPPED);
}

/** The wording of each task that the journal has none of, or another. */
export function newWording({ state, tasks }: Omit<SpecTasks, "id">): Record<string, string> | undefined {
  const news = tasks.tasks
    .map((task) => [task.id, wordingOf(task)] as const)
    .filter(([id, wording]) => state.tasks.get(id)?.wording !== wording);
  return news.length > 0 ? Object.fromEntries(news) : undefined;
}

/** The tasks that were reworded or dropped by hand. Of one whose wording was never recorded, nothing can be said. */
export function wordingEdits(plan: Omit<SpecTasks, "id">): Pick<EditEvent, "reworded" | "dropped"> | undefined {
  const [reworded, dropped]: [string[], string[]] = [[], []];
  for (const task of plan.tasks.tasks) {
    const { wording, mark } = plan.state.tasks.get(task.id) ?? {};
    if (wording === undefined || mark === null) continue;
    if (!wording.startsWith(taskTextHash(task))) reworded.push(task.id);
    if (task.dropped !== null && !wording.endsWith(DROPPED)) dropped.push(task.id);
  }
  if (reworded.length + dropped.length === 0) return undefined;
  return { ...(reworded.length > 0 && { reworded }), ...(dropped.length > 0 && { dropped }) };
}

/** How the status and the batch follow what the events did to the tasks. `state` has the events in it. */
export function following(plan: Omit<SpecTasks, "id">, events: readonly JournalEvent[]): Following | undefined {
  const { status, phase } = plan.state;
  const moves = events.filter((event) => !event.source && (event.event === "task" || event.event === "edit"));
  if (moves.length === 0 || status === "archived") return undefined;
  const isUnbegun = isAtRest(plan.state) || (status === "in_progress" && phase === "requirements");
  const begun = isUnbegun && moves.some((event) => marksSetBy(event).some(([, mark]) => mark === "x" || mark === "-"));
  const batch = batchAfter(plan);
  return begun || batch !== undefined ? { begun: begun || undefined, batch } : undefined;
}

/** The batch to take up once the current one has nothing owed. */
export function batchAfter({ state, tasks }: Omit<SpecTasks, "id">, ticking: readonly Task[] = []): string | undefined {
  const isOwn = ({ batch }: Task): boolean => batch === state.current_batch;
  const owed = tasks.tasks.filter((task) => isOwed(task) && !ticking.includes(task));
  // A batch that a checkpoint has just opened is waiting for its tasks.
  const isAwaitingTasks = !tasks.tasks.some(isOwn) && state.checkpoint?.changes?.some(({ op }) => op === "batch");
  if (owed.some(isOwn) || isAwaitingTasks) return undefined;
  return findBatch(tasks, (owed.find(({ mark }) => mark === "-") ?? owed[0])?.batch ?? "");
}
