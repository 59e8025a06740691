import { marksSetBy } from "../../../spec/journal/event-list.js";
import { inOrder } from "../../../spec/journal/order.js";
import type { JournalEvent, Progress } from "../../../spec/schema/shapes.js";

export interface ProgressPoint extends Progress {
  at: string;
}

/** The count of tasks, and of those done, after each event that changed either. Time never runs backwards in it. */
export function progressHistory(events: readonly JournalEvent[]): ProgressPoint[] {
  const [present, done] = [new Set<string>(), new Set<string>()];
  const points: ProgressPoint[] = [];
  for (const event of inOrder(events)) {
    for (const [task, mark] of marksSetBy(event)) {
      present[mark === null ? "delete" : "add"](task);
      done[mark === "x" ? "add" : "delete"](task);
    }
    const last = points.at(-1) ?? { at: "", total: 0, done: 0 };
    if (last.total === present.size && last.done === done.size) continue;
    const clockWentBack = event.at < last.at;
    points.push({ at: clockWentBack ? last.at : event.at, total: present.size, done: done.size });
  }
  return points;
}
