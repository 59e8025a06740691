import { clip } from "../../../base/text/text.js";
import { eventsAfter } from "../../../spec/journal/order.js";
import { FIRST_ACTION } from "../../../spec/lifecycle/next-action.js";
import type { Task } from "../../../spec/schema/shapes.js";
import type { Queue } from "../../../spec/tasks/queue.js";
import { isFinished, taskTitle } from "../../../spec/tasks/tasks.js";
import type { PartialSpec } from "../../../store/read/read-spec.js";

/** What the brief tells its reader to start with. */
export function firstStep(spec: PartialSpec, queue: Queue | undefined): string {
  const { id, location, state } = spec;
  if (location === "archive") return `Nothing: the spec is archived. To reopen it: specctl restore ${id}`;
  const [task] = queue?.ready ?? [];
  const recorded = state.next_action === FIRST_ACTION && task ? null : state.next_action;
  if (state.status === "completed")
    return `The spec is completed: specctl archive ${id}${recorded ? `. Its last next action: ${recorded}` : ""}`;
  if (recorded === null)
    return task ? taskTitle(task) : "No next action is recorded. Choose one, and record it with a checkpoint";
  const overtaken = finishedSince(spec, recorded);
  if (!overtaken) return recorded;
  return `${overtaken.id} was finished after this was recorded${task ? `, and ${clip(taskTitle(task), 150)} is ready` : ""}: ${recorded}`;
}

/** A task that the next action names, and that was finished after it was written. */
function finishedSince({ state, events, tasks }: PartialSpec, action: string): Task | undefined {
  const since = eventsAfter(events, state.checkpoint).filter((event) => event.event === "task");
  const words = action.split(/[^\w.@-]+/).map((word) => word.replace(/\.$/, ""));
  const isNamed = (task: Task): boolean =>
    action === task.text || (/^\d/.test(task.id) ? action === taskTitle(task) : words.includes(task.id));
  return since.length === 0
    ? undefined
    : tasks?.tasks.find((task) => isFinished(task) && isNamed(task) && since.some((event) => event.task === task.id));
}
