import { clip, hasText } from "../../../base/text/text.js";
import { ago } from "../../../base/text/time.js";
import { isEmptyItem } from "../../../spec/handoff/read.js";
import { eventsAfter, inOrder } from "../../../spec/journal/order.js";
import { describePhase } from "../../../spec/journal/phases.js";
import { isClosed } from "../../../spec/lifecycle/status.js";
import type { Attempt, ResumeFinding } from "../../../spec/schema/shapes.js";
import type { Queue } from "../../../spec/tasks/queue.js";
import { isFinished, reachedGate, taskTitle, workingBatch } from "../../../spec/tasks/tasks.js";
import { isWhole, type PartialSpec, type Spec } from "../../../store/read/read-spec.js";
import { awaitedSpecs } from "../../../store/read/related.js";
import type { SpecStatus } from "../../../store/read/summary.js";
import { interruptedAt } from "../../../store/workspace/session-marks.js";
import type { Workspace } from "../../../store/workspace/workspace.js";

/** Advice that repeats from one line to the next is given once. */
export function findingLines(findings: readonly ResumeFinding[]): string[] {
  const advised = new Set<string | undefined>([undefined]);
  // However many files changed, the other findings are few and each says more.
  const isFile = ({ code }: ResumeFinding): number => Number(code.startsWith("file_"));
  return findings
    .filter(({ code }) => code !== "no_git" && code !== "merge_unfinished")
    .sort((a, b) => isFile(a) - isFile(b))
    .map(({ message, fix }) => (advised.has(fix) || !advised.add(fix) ? message : `${message} → ${fix}`));
}

/** The last checkpoint that reported work, and before it in the list the tasks done since. */
export function lastDone({ state, events }: PartialSpec): string[] {
  const reported = inOrder(events)
    .filter((event) => event.event === "checkpoint")
    .findLast(({ completed }) => completed.length > 0);
  const since = eventsAfter(events, reported)
    .filter((event) => event.event === "task")
    .filter(({ action, task }) => action === "done" && state.tasks.get(task)?.mark === "x");
  return [
    ...since.map(({ task, text = "", proof }) => `${taskTitle({ id: task, text })} (${proof?.level})`).reverse(),
    ...(state.completed.length > 0 ? state.completed : (reported?.completed ?? [])),
    ...state.evidence.map((item) => `Evidence: ${item}`),
  ];
}

export function watchOutFor(workspace: Workspace, spec: PartialSpec): string[] {
  const gate = isWhole(spec) && !isClosed(spec.state.status) ? reachedGate(spec) : undefined;
  return [
    ...(gate
      ? [`Stop and ask: gate ${gate.id} needs a person's approval (specctl gate approve ${spec.id}): ${gate.text}`]
      : []),
    ...spec.state.blockers.map((blocker) => `Blocker: ${blocker}`),
    ...[interruptionLine(workspace, spec)].filter(hasText),
    ...awaitedSpecs(workspace, spec).map((other) => `This spec comes after ${other}, which is not completed`),
  ];
}

/** When a session ended with overdue work and no checkpoint has followed. */
export function interruptionLine(workspace: Workspace, spec: PartialSpec): string | undefined {
  const at = isClosed(spec.state.status) ? null : interruptedAt(workspace, spec);
  if (at === null) return undefined;
  return `The last session was interrupted: it ended ${ago(at, workspace.now())} with work that no checkpoint records`;
}

export function describeAttempt({ failure, cause, correction }: Attempt): string {
  return [clip(failure, 200), cause && `Cause: ${clip(cause, 200)}`, correction && `Correction: ${correction}`]
    .filter(Boolean)
    .join(" | ");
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

export function openTasks(spec: Spec, { waiting }: Queue): string[] {
  const batch = workingBatch(spec);
  const open = spec.tasks.tasks.filter((task) => task.batch === batch && !isFinished(task));
  return open.map((task) => {
    const note =
      waiting.get(task)?.reason ?? (task.mark === "-" ? "in progress" : task.optional ? "optional" : undefined);
    return clip(taskTitle(task), 200) + (note ? ` (${note})` : "");
  });
}

export function notesOf({ handoff }: PartialSpec): string[] {
  return handoff?.sections.get("Notes For Next Session")?.items.filter((item) => !isEmptyItem(item)) ?? [];
}

export function readingOrder({ path, state }: PartialSpec, steering: readonly string[]): string[] {
  return [
    `${path}/handoff.md, then tasks.md and meta.json beside it; requirements.md and design.md if needed`,
    ...(state.checkpoint?.files ?? []).map((file) => `Key file: ${file}`),
    ...(steering.length > 0 ? [`Steering: ${steering.join(", ")}`] : []),
  ];
}
