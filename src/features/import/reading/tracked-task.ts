import { foldCase } from "../../../base/text/text.js";
import type { Reader } from "./reader.js";

const STATES = {
  open: /^(?:|todo|to-do|open|pending|new|ready|backlog)$/,
  blocked: /^blocked$/,
  deferred: /^(?:deferred|postponed|on-hold|icebox|draft)$/,
  started: /^(?:in-?progress|doing|started|review|in-review)$/,
  done: /^(?:done|closed|completed?)$/,
  dropped: /^(?:cancell?ed|dropped|wont-?(?:fix|do)|skipped|rejected|abandoned|obsolete|duplicate|superseded)$/,
};

export type TrackedState = keyof typeof STATES;

/** A task of a tool that keeps a record for each, and no list. */
export interface TrackedTask {
  /** As its tool names it. */
  id: string;
  /** The id that it would like in tasks.md. Without one that can be, it is numbered. */
  label?: string;
  title: string;
  /** Its file, for warnings. Absolute. */
  source: string;
  /** In its tool's words. For a dropped task, the reason. */
  status: string;
  /** Undefined where the status is unknown. */
  state: TrackedState | undefined;
  priority: string;
  parent?: TrackedTask;
  blockers: TrackedTask[];
  discoveredFrom: TrackedTask[];
  /** What must be so before it starts, besides that its blockers are finished. */
  conditions?: string[];
  description?: string;
  criteria: string;
  evidence?: string;
  files?: string[];
  /** The document that says more: its path in the spec, or the text of one to be made. */
  details: { path: string } | { text: string };
}

/** What a status means, in the words that trackers and their users share. */
export function stateOf(status: string): TrackedState | undefined {
  const word = foldCase(status.trim())
    .replace(/['’]/g, "")
    .replace(/[\s_]+/g, "-");
  return (Object.keys(STATES) as TrackedState[]).find((state) => STATES[state].test(word));
}

export function isSettled({ state }: TrackedTask): boolean {
  return state === "done" || state === "dropped";
}

/** The task, then what it is part of, from the nearest on. */
export function lineageOf(task: TrackedTask): TrackedTask[] {
  return task.parent ? [task, ...lineageOf(task.parent)] : [task];
}

export function loseFrom(reader: Reader, task: TrackedTask, reason: string): void {
  reader.lose(task.source, `${task.id} ${reason}`);
}

/** The tasks that references name. One that names none is reported. */
export function tasksNamed(
  reader: Reader,
  task: TrackedTask,
  references: readonly string[],
  find: (reference: string) => TrackedTask | undefined,
): TrackedTask[] {
  return references.flatMap((reference) => {
    const other = find(reference);
    if (!other) loseFrom(reader, task, `refers to ${reference}, which is not a task, so that link is left out`);
    return other ?? [];
  });
}

/** Makes a task part of another, unless that would make it part of itself. */
export function setParent(reader: Reader, task: TrackedTask, parent: TrackedTask | undefined): void {
  if (parent && lineageOf(parent).includes(task))
    loseFrom(reader, task, `would be part of itself by way of ${parent.id}, so it has no parent`);
  else task.parent = parent;
}

/** Sorts ids as a person counts. */
export const NATURAL = new Intl.Collator("en", { numeric: true });
