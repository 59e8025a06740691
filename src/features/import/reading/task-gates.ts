import { groupBy } from "../../../base/text/text.js";
import type { TrackedTask } from "./tracked-task.js";

/** A gate, and the tasks that lie behind it. The first stage has no gate. */
export interface Stage {
  gate?: string;
  tasks: TrackedTask[];
}

/**
 * A gate holds back all that lies below it. So each task goes behind the last gate that it needs, or that a task which
 * it waits for needs. Any earlier, and its gate could not be reached before it was done.
 */
export function stagesOf(
  tasks: readonly TrackedTask[],
  gatesOf: (task: TrackedTask) => string[],
  awaitedBy: (task: TrackedTask) => TrackedTask[],
): Stage[] {
  const links = tasks.flatMap((task) => awaitedBy(task).map((awaited) => ({ task, awaited })));
  const waiters = groupBy(links, ({ awaited }) => awaited);
  const needs = groupBy(
    tasks.flatMap((task) => gatesOf(task).map((gate) => ({ task, gate }))),
    ({ gate }) => gate,
  );
  const gateOf = new Map<TrackedTask, string>();
  for (const [gate, direct] of [...needs].reverse()) {
    const held = new Set(direct.map(({ task }) => task));
    for (const task of held) {
      if (gateOf.has(task)) continue;
      gateOf.set(task, gate);
      for (const waiter of waiters.get(task) ?? []) held.add(waiter.task);
    }
  }
  const behind = groupBy(tasks, (task) => gateOf.get(task));
  return [undefined, ...needs.keys()].map((gate) => ({ gate, tasks: behind.get(gate) ?? [] }));
}
