import { someOf } from "../../base/text/text.js";
import { FIRST_ACTION } from "../lifecycle/next-action.js";
import type { Task } from "../schema/generated/shapes.js";
import { idsIn, repetitionIn, tasksNamedIn } from "../tasks/mentions.js";
import type { Queue } from "../tasks/queue.js";
import { isFinished, isOwed, reachedGate, type SpecTasks, taskTitle, waitingGates } from "../tasks/tasks.js";

/** The next action that was recorded, and what has become of it. */
export interface RecordedAction {
  text: string;
  turn: number;
  /** A person wrote it into handoff.md or meta.json. */
  byHand: boolean;
  /** The tasks that it names by id, or whose very words it is. */
  tasks: Task[];
  /** Why it no longer stands, such as `T1 was finished since`. */
  overtaken: string | undefined;
}

/** From this share of a task's words on, an action is taken to be about that task. */
const MOSTLY = 0.6;

/** Undefined where there is none, or only the words that a spec begins with. */
export function recordedAction(plan: SpecTasks, queue: Queue): RecordedAction | undefined {
  const { action, next_action: text } = plan.state;
  if (!action || text === null || text === FIRST_ACTION) return undefined;
  const { tasks } = plan.tasks;
  const quoted = tasks.filter((task) => task.text === text || (text.endsWith(task.text) && taskTitle(task) === text));
  // An import names the first task, which the queue knows better.
  if (action.event.event === "init" && quoted.length > 0) return undefined;
  const recorded = {
    text,
    turn: action.turn,
    byHand: action.byHand,
    tasks: quoted.length > 0 ? quoted : tasksNamedIn(text, tasks),
  };
  const isUndated = action.event.source !== undefined || quoted.length > 0;
  const overtaken =
    overtakenByWork(plan, queue, recorded, isUndated) ?? answered(plan, recorded) ?? outOfReach(plan, queue, recorded);
  return { ...recorded, overtaken };
}

type Action = Omit<RecordedAction, "overtaken">;

/** A task can be worked on unless something other than a claim holds it. */
function isWorkable({ waiting }: Queue, task: Task): boolean {
  return !isFinished(task) && (waiting.get(task)?.cause ?? "claim") === "claim";
}

/** `isUndated`: nothing shows that it was written in the knowledge that its tasks were finished. */
function overtakenByWork(plan: SpecTasks, queue: Queue, action: Action, isUndated: boolean): string | undefined {
  const { state } = plan;
  const { turn, tasks, text } = action;
  const since = ({ id }: Task): boolean => (state.tasks.get(id)?.finished?.turn ?? 0) > turn;
  if (state.finishTurn > turn && (tasks.some(since) || !tasks.some((task) => isWorkable(queue, task)))) {
    const finished = plan.tasks.tasks.filter(since).map(({ id }) => id);
    return `${someOf(finished, 3) || "a task"} ${finished.length > 1 ? "were" : "was"} finished since`;
  }
  if (isUndated && tasks.length > 0 && tasks.every(isFinished)) return "its task is finished";
  const failed = plan.tasks.tasks.filter(({ id }) => (state.tasks.get(id)?.failedTurn ?? 0) > turn);
  if (failed.length > 0 && meantBy(action, plan).some((task) => failed.includes(task))) return "its task failed since";
  const ids = idsIn(text);
  const removed = [...state.tasks].find(([id, { mark }]) => mark === null && ids.has(id.toLowerCase()));
  return removed && tasks.length === 0 ? `${removed[0]} is no longer in tasks.md` : undefined;
}

/** An action that asked for an answer ends with the answer. */
function answered({ state, tasks: { gates, tasks } }: SpecTasks, { text, turn }: Action): string | undefined {
  const before = state.action?.blockers ?? [];
  const cleared = before.filter((blocker) => !state.blockers.includes(blocker));
  const approvals = state.approvals.filter((approval) => approval.turn > turn);
  if (cleared.length + approvals.length === 0) return undefined;
  const repeats = repetitionIn(text);
  const best = (blockers: string[]): number => Math.max(-1, ...blockers.map(repeats));
  if (cleared.length > 0 && best(cleared) >= best(before.filter((blocker) => !cleared.includes(blocker))))
    return "its blocker was cleared since";
  const gate = gates.find(
    ({ id, key, line, text: question }) =>
      approvals.some(({ event }) => event.keys.includes(key)) &&
      (!tasks.some((task) => task.line < line && isOwed(task)) ||
        idsIn(text).has(id.toLowerCase()) ||
        /\b(?:gate|approv)/i.test(text) ||
        repeats(question) >= MOSTLY),
  );
  return gate && `gate ${gate.id} was approved since`;
}

function outOfReach(plan: SpecTasks, { waiting }: Queue, action: Action): string | undefined {
  const [gate] = waitingGates(plan);
  if (gate && reachedGate(plan)) return `all that is open lies behind gate ${gate.id}`;
  const open = (gate ? meantBy(action, plan) : action.tasks).filter((task) => !isFinished(task));
  const holds = open.map((task) => waiting.get(task));
  const isOut = holds.length > 0 && holds.every((hold) => hold?.cause === "gate" || hold?.cause === "claim");
  return isOut ? `${open[0]?.id} ${holds[0]?.cause === "claim" ? "is " : ""}${holds[0]?.reason}` : undefined;
}

/** Its named tasks, or else the open one whose words it mostly repeats. A guess only ever turns an action into history. */
function meantBy({ text, tasks: named }: Action, { tasks: { tasks } }: SpecTasks): Task[] {
  if (named.length > 0) return named;
  const repeats = repetitionIn(text);
  const scored = tasks.filter((task) => !isFinished(task)).map((task) => ({ task, share: repeats(task.text) }));
  const best = scored.reduce((most, { share }) => Math.max(most, share), MOSTLY);
  return scored.filter(({ share }) => share === best).map(({ task }) => task);
}

/** An action that is not the step, with how much weight it still has. */
export function describeAside({ text, byHand, overtaken }: RecordedAction): string {
  if (byHand)
    return `A person wrote as the next action${overtaken ? ` (${overtaken}; check that it was heeded)` : ""}: ${text}`;
  return `${overtaken ? `An earlier next action, which may no longer apply (${overtaken})` : "Recorded earlier, and still to do"}: ${text}`;
}
