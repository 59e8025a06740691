import { PHASES } from "../schema/choices.js";
import type { JournalEvent, Phase, Status, Task } from "../schema/shapes.js";
import { isDone, isOwed, type SpecTasks } from "../tasks/tasks.js";
import { isClosed, obstaclesToCompletion } from "./status.js";

/** How far the documents show that work has come. */
export interface Groundwork {
  hasDesign: boolean;
  tasks: readonly Task[];
}

/** The furthest standing that the documents support. Never `completed`: only a person or an agent may say that. */
export function inferStatus({ hasDesign, tasks }: Groundwork): { status: Status; phase: Phase } {
  if (tasks.length === 0) return { status: "draft", phase: hasDesign ? "design" : "requirements" };
  if (!tasks.some(isOwed) && tasks.some(isDone)) return { status: "review", phase: "review" };
  return { status: tasks.some((task) => task.mark !== " ") ? "in_progress" : "ready", phase: "execution" };
}

/** Why the status or phase claims more than the documents show; null when it does not. */
export function unsupportedClaim(plan: SpecTasks, events: readonly JournalEvent[]): string | null {
  const { status, phase, blockers } = plan.state;
  const forced = events.some((event) => "forced" in event && event.forced);
  const [obstacle] = obstaclesToCompletion(plan, { blockers, unfinishedFeatures: [] });
  if (isClosed(status))
    return obstacle && !forced && status === "completed" ? `the status is completed, but ${obstacle.message}` : null;
  if (phase === "done") return `the phase is done, but the status is ${status}`;
  const { tasks } = plan.tasks;
  const untouched = tasks.some(isOwed) && !tasks.some(isDone);
  return untouched && PHASES.indexOf(phase) >= PHASES.indexOf("review")
    ? "the phase is review, but no task is done"
    : null;
}

/** True when a merge brought in work that the archiving knew nothing of. */
export function continuedAfterArchive(ordered: readonly JournalEvent[]): boolean {
  const moves = ordered.filter(({ event }) => event === "archive" || event === "restore");
  const [last, previous] = [moves.at(-1), moves.at(-2)];
  // Two branches that both archived agree that the work is over.
  if (last?.event !== "archive" || previous?.event === "archive") return false;
  const index = ordered.indexOf(last);
  return index > last.closes || ordered.slice(index + 1).some(({ event }) => event !== "edit" && event !== "repair");
}
