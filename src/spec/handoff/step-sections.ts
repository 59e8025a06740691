import { maskedExcerpt } from "../../base/masking/credentials.js";
import { shellWord, unique } from "../../base/text/text.js";
import { describeAttempt } from "../journal/events/attempt.js";
import { DEFAULT_ACTOR, inOrder } from "../journal/order.js";
import { isClosed } from "../lifecycle/status.js";
import { gateLines } from "../next-step/awaited.js";
import { type NextStep, nextStep } from "../next-step/next-step.js";
import { describeAside } from "../next-step/recorded-action.js";
import { taskCard } from "../next-step/task-card.js";
import { forbids, goalFirst, readPurpose } from "../requirements/goal.js";
import type { Attempt, JournalEvent, SettingsFile, StartWith, Task } from "../schema/shapes.js";
import type { TasksDocument } from "../tasks/document.js";
import { repetitionIn } from "../tasks/mentions.js";
import { isFinished, type SpecTasks, taskTitle } from "../tasks/tasks.js";

/** The settings that bear on the step. */
export type StepSettings = Pick<Required<SettingsFile>, "retry_cap" | "verify">;

/** All that handoff.md is made from. */
export interface HandoffSources extends SpecTasks {
  tasks: TasksDocument;
  events: readonly JournalEvent[];
  requirements: string;
  settings: StepSettings;
}

/** The step as far as the spec's own files give it: no claims, no other specs, no working tree. */
export function stepInFiles(plan: SpecTasks, retryCap: number, hasGoal: boolean): NextStep {
  const unfinishedFeatures = [...plan.state.features];
  return nextStep(plan, { claims: new Map(), retryCap, awaitedSpecs: [], unfinishedFeatures }, () => hasGoal);
}

/** What a reader without specctl needs to begin. The other sections show only the newest decisions and `attempts`. */
export function stepSections(
  sources: HandoffSources,
  hiddenDecisions: readonly string[],
  attempts: readonly Attempt[],
): { step: StartWith; goal: string[]; card: string[]; waiting: string[] } {
  const { state, requirements, settings } = sources;
  const purpose = readPurpose(requirements);
  const { step, task, aside, queue } = stepInFiles(sources, settings.retry_cap, purpose.goal.length > 0);
  const hiddenAttempts = state.attempts.filter((attempt) => !attempt.resolved && !attempts.includes(attempt)).reverse();
  const about = (task ?? queue.ready[0])?.text ?? "";
  const bearing = (texts: readonly string[]): string[] =>
    bestMatches(`${step.kind === "recorded" ? step.text : ""} ${about}`, texts);
  const card = [
    ...progressLines(sources, task),
    ...(task ? taskCard(sources, task, step, requirements, settings.verify) : []),
    ...(aside?.byHand || (aside && !aside.overtaken) ? [describeAside(aside)] : []),
    ...bearing(hiddenAttempts.map(describeAttempt)).map((text) => `An earlier dead end: ${text}`),
    ...unique([...hiddenDecisions.filter(forbids).slice(0, 2), ...bearing(hiddenDecisions)]).map(
      (text) => `An earlier decision: ${text}`,
    ),
  ];
  const waiting = [
    ...gateLines(sources),
    ...state.after.map((id) => `No task may start until the spec ${id} is completed`),
    ...unfinishedSteps(sources),
  ];
  return { step, goal: goalFirst(purpose), card, waiting: isClosed(state.status) ? [] : waiting };
}

/** The file can't know who reads it, so it says who began what. */
function progressLines({ state, tasks }: SpecTasks, current: Task | undefined): string[] {
  const begun = tasks.tasks.filter((task) => task.mark === "-" && !isFinished(task)).slice(0, 5);
  return begun.flatMap((task) => {
    const { event } = state.tasks.get(task.id)?.begun ?? {};
    const by = event?.event === "task" && event.actor !== DEFAULT_ACTOR ? `, begun by ${event.actor}` : "";
    return task === current && !by ? [] : `In progress${by}: ${maskedExcerpt(taskTitle(task), 150)}`;
  });
}

/** The two that repeat the most of the words. */
function bestMatches(words: string, texts: readonly string[]): string[] {
  const scored = texts.slice(0, 500).map((text) => ({ text, share: repetitionIn(text)(words) }));
  return scored
    .filter(({ share }) => share > 0)
    .sort((a, b) => b.share - a.share)
    .slice(0, 2)
    .map(({ text }) => text);
}

function unfinishedSteps({ id, events }: HandoffSources): string[] {
  const latest = new Map(
    inOrder(events).flatMap((event) => (event.event === "step" ? [[event.step, event] as const] : [])),
  );
  return [...latest.values()]
    .filter(({ state }) => state !== "succeeded")
    .map(
      ({ step, state }) =>
        `Step ${step} ${state ? `ended as ${state}` : "was started, and has no recorded end"} (specctl jobs ${shellWord(id)} --step ${shellWord(step)})`,
    );
}
