import { SpecctlError } from "../../base/errors/errors.js";
import { foldCase, oneLine, someOf, unique, withPlainSpaces } from "../../base/text/text.js";
import { approvedGates } from "../identity/gates.js";
import type { State } from "../journal/state.js";
import type { Change, Gate, ParsedTasks, Progress, Task } from "../schema/shapes.js";
import type { TasksDocument } from "./document.js";

/** A spec's tasks, and what its journal knows of them. */
export interface SpecTasks {
  id: string;
  state: State;
  tasks: TasksDocument;
}

export function isDone(task: Task): boolean {
  return task.mark === "x";
}

/** Done or dropped: nothing waits for it. */
export function isFinished(task: Task): boolean {
  return isDone(task) || task.dropped !== null;
}

/** Still owed before its batch, its gate or the spec can close. */
export function isOwed(task: Task): boolean {
  return !isFinished(task) && !task.optional;
}

export function progressOf(tasks: readonly Task[]): Progress {
  return { total: tasks.length, done: tasks.filter(isDone).length };
}

/** `T1 Write the encoder` */
export function taskTitle(task: Pick<Task, "id" | "text">): string {
  return `${task.id} ${task.text}`.trim();
}

/** Builds a look-up from a reference to the tasks that it may mean. */
export function taskIndex(tasks: readonly Task[]): (reference: string) => Task[] {
  const byName = new Map<string, Task[]>();
  const enter = (name: string, task: Task): void => {
    const entry = byName.get(foldCase(name));
    if (entry) entry.push(task);
    else byName.set(foldCase(name), [task]);
  };
  for (const task of tasks) {
    enter(task.id, task);
    const shared = /^(.+)@\d+$/.exec(task.id)?.[1];
    if (shared) enter(shared, task);
  }
  const ids = new Set(tasks.some(({ alias }) => alias) ? byName.keys() : []);
  for (const task of tasks)
    for (const name of task.alias ? unique([task.alias, task.alias.replace(/@\d+$/, "")]) : [])
      if (!ids.has(foldCase(name))) enter(name, task);
  return (reference) => byName.get(foldCase(reference.trim().replace(/\.$/, ""))) ?? [];
}

export function findTask({ id, tasks: { tasks } }: SpecTasks, reference: string): Task {
  const [task, ...others] = taskIndex(tasks)(reference);
  if (task && others.length === 0) return task;
  if (task) {
    const candidates = [task, ...others].map((each) => `${each.id} (line ${each.line})`);
    throw new SpecctlError(
      "ambiguous_task",
      `"${reference}" names several tasks of ${id}: ${someOf(candidates, 20)}`,
      "give one of those ids",
    );
  }
  const wanted = foldCase(reference);
  const similar = tasks.filter((each) => foldCase(taskTitle(each)).includes(wanted));
  const candidates = (similar.length > 0 ? similar : tasks).map((each) => each.id);
  throw new SpecctlError(
    "unknown_task",
    `${id} has no task "${reference}"; ${candidates.length > 0 ? `candidates: ${someOf(candidates, 12)}` : "it has no tasks"}`,
    `specctl task list ${id}`,
  );
}

export function waitingGates(plan: SpecTasks): Gate[] {
  const approved = approvedGates(plan);
  return plan.tasks.gates.filter((gate) => !approved.has(gate));
}

/** The gate that work has come up to, so that a person must now decide. */
export function reachedGate(plan: SpecTasks): Gate | undefined {
  const [gate] = waitingGates(plan);
  return gate && !plan.tasks.tasks.some((task) => task.line <= gate.line && isOwed(task)) ? gate : undefined;
}

export function checkNotGated(plan: SpecTasks, task: Task): void {
  const [gate] = waitingGates(plan);
  if (!gate || gate.line >= task.line) return;
  throw new SpecctlError(
    "gate_waiting",
    `${task.id} comes after gate ${gate.id}, which is waiting: ${gate.text}`,
    `ask a person to run: specctl gate approve ${plan.id} --gate ${gate.id}`,
  );
}

/** The recorded batch, or else that of the first task still owed. */
export function workingBatch({ state, tasks }: SpecTasks): string | null {
  const owed = tasks.tasks.filter(isOwed);
  const recorded = state.current_batch;
  if (recorded !== null && owed.some((task) => task.batch === recorded)) return recorded;
  return owed[0] ? owed[0].batch : recorded;
}

export function markChange(task: Task, to: " " | "-" | "x"): Change[] {
  return task.mark === to ? [] : [{ op: "mark", task: task.id, from: task.mark, to }];
}

/** Ticks the box of each batch that has nothing owed once `closing` are finished. */
export function closeBatches({ tasks, batches }: ParsedTasks, closing: readonly Task[]): Change[] {
  const stillOwed = new Set(tasks.filter((task) => isOwed(task) && !closing.includes(task)).map((task) => task.batch));
  return batches
    .filter(({ id }) => !stillOwed.has(id) && closing.some((task) => task.batch === id))
    .map(({ id }) => ({ op: "batch_box", batch: id, to: "x" }));
}

/** The batch as tasks.md spells it, from a batch heading. */
export function findBatch({ batches }: ParsedTasks, name: string): string | undefined {
  const isName = (each: string): boolean => foldCase(each) === foldCase(name.trim());
  return (
    batches.find(({ id }) => id === name) ??
    batches.find(({ id }) => isName(id)) ??
    batches.find(({ aliases }) => aliases?.some(isName))
  )?.id;
}

/** The id for a new task: the file's own numbering, carried on. */
export function nextTaskId(tasks: readonly Task[], batch: string | null, used: Iterable<string>): string {
  const labelled = tasks.filter((task) => task.label !== null && /\d$/.test(task.label));
  const topLevel = labelled.filter((task) => task.parent === null);
  const model = (topLevel.findLast((task) => task.batch === batch) ?? topLevel.at(-1))?.label ?? "T0";
  // The id of a deleted task is not reused, or what people wrote about it would seem to be about the new one.
  return freeLabel(model, new Set([...used, ...labelled.map((task) => task.label ?? "")].map(foldCase)));
}

/** Gives the next free id of the same kind as a label, and counts it as taken. */
export function freeLabel(label: string, taken: Set<string>): string {
  const [, prefix = label, digits = "0"] = /^(.*?)(\d{1,9})\D?$/.exec(label) ?? [];
  for (let number = Number(digits) + 1; ; number++) {
    const id = prefix + String(number).padStart(digits.length, "0");
    if (!taken.has(foldCase(id)) && taken.add(foldCase(id))) return id;
  }
}

export function checkUnfinished({ id }: SpecTasks, task: Task): void {
  if (!isFinished(task)) return;
  throw new SpecctlError(
    "task_finished",
    `${task.id} is already ${isDone(task) ? "done" : "dropped"}`,
    `to reopen it: specctl task reset ${id} ${task.id}`,
  );
}

/** Clears the box of a batch that has work owed again. */
export function reopenBatch({ batches }: ParsedTasks, batch: string | null): Change[] {
  return batches.filter(({ id }) => id === batch).map(({ id }) => ({ op: "batch_box", batch: id, to: " " }));
}

/** A batch's name as it will read back from its heading. */
export function batchName(typed: string): string {
  return withPlainSpaces(oneLine(typed))

    .replace(/(^|\s)#+$/, "")
    .trim();
}
