import { maskedExcerpt } from "../../../base/masking/credentials.js";
import { clip } from "../../../base/text/text.js";
import { inOrder } from "../../../spec/journal/order.js";
import { describePhase } from "../../../spec/journal/phases.js";
import { finishedLines } from "../../../spec/journal/task-record.js";
import { isFinished, taskTitle, workingBatch } from "../../../spec/tasks/tasks.js";
import type { PartialSpec } from "../../../store/read/read-spec.js";
import type { SpecStatus } from "../../../store/read/summary.js";
import type { Facts } from "./facts.js";
import { MOST_LINES } from "./layout.js";

/** The tasks finished since the checkpoint, what the last checkpoint to report work said, and a few tasks from before. */
export function lastDone({ state, events }: PartialSpec): string[] {
  const reported = inOrder(events)
    .filter((event) => event.event === "checkpoint")
    .findLast(({ completed }) => completed.length > 0);
  const completed = state.completed.length > 0 ? state.completed : (reported?.completed ?? []);
  const since = finishedLines(state);
  const earlier = finishedLines(state, 0).slice(since.length, since.length + 5);
  return [
    ...since,
    ...completed,
    ...state.evidence.map((item) => `Evidence: ${item}`),
    ...earlier.filter((line) => !completed.some((item) => line.startsWith(`${item} (`))),
  ];
}

export function featureLines({ features, phases }: SpecStatus): string[] {
  if (features.length === 0) return [];
  const order = ["current", "pending", "done"];
  const sorted = features.toSorted((a, b) => order.indexOf(a.state) - order.indexOf(b.state));
  return [
    ...sorted.map(({ id, title, state, tasks }) => `${state}: ${id}, ${title} (${tasks.done}/${tasks.total})`),
    ...phases.map((phase) => `Phase ${describePhase(phase)}`),
  ];
}

/** The unfinished tasks besides the step's, either of the working batch or of all the others. */
export function openTasks({ plan, next }: Facts, inBatch: boolean): string[] {
  const batch = workingBatch(plan);
  const open = plan.tasks.tasks.filter(
    (task) => (task.batch === batch) === inBatch && !isFinished(task) && task !== next.task,
  );
  return open.map((task, index) => {
    if (index >= MOST_LINES) return "";
    const state = task.mark === "-" ? "in progress" : task.optional ? "optional" : undefined;
    const notes = [
      !inBatch && task.batch && clip(task.batch, 30),
      next.queue.waiting.get(task)?.reason ?? state,
    ].filter(Boolean);
    return maskedExcerpt(taskTitle(task), 200) + (notes.length > 0 ? ` (${notes.join(", ")})` : "");
  });
}

export function readingOrder({ path, state, files }: PartialSpec, steering: readonly string[]): string[] {
  const link = files["tasks.md"]?.link;
  return [
    ...(state.checkpoint?.files ?? []).map((file) => `Key file: ${file}`),
    ...(steering.length > 0 ? [`Steering: ${steering.join(", ")}`] : []),
    link
      ? `For more than this brief holds: ${path}/handoff.md. The tasks are in ${link}: add and change them there`
      : `For more than this brief holds: ${path}/handoff.md, then tasks.md and meta.json beside it; requirements.md and design.md`,
  ];
}
