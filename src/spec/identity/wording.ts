import { fingerprint, withoutFormatting } from "../../base/text/text.js";
import type { TaskRecord } from "../journal/state.js";
import type { Task } from "../schema/shapes.js";

/*
 * A task's id is only a label, which people change. What the journal knows of a task belongs to its words.
 * Its *wording* is the hash of those words, then a sign for optional, one for dropped, and a hash of its commands.
 */

const HASH_LENGTH = 8;
const [OPTIONAL, DROPPED] = ["?", "!"];
const HASHES = new WeakMap<object, string>();

export function taskTextHash(task: Pick<Task, "text">): string {
  const hash = HASHES.get(task) ?? fingerprint(withoutFormatting(task.text)).slice(0, HASH_LENGTH);
  HASHES.set(task, hash);
  return hash;
}

export function wordingOf(task: Task): string {
  return (
    taskTextHash(task) + (task.optional ? OPTIONAL : "") + (task.dropped === null ? "" : DROPPED) + commandsSign(task)
  );
}

function commandsSign({ verify }: Task): string {
  return verify.length > 0 ? `:${fingerprint(verify.join("\n")).slice(0, 3)}` : "";
}

export function commandsIn(wording: string): string {
  return wording.split(":")[1] ?? "";
}

export function hasCommandsOf(wording: string, task: Task): boolean {
  return task.verify.length > 0 && wording.endsWith(commandsSign(task));
}

export function hashIn(wording: string): string {
  return wording.slice(0, HASH_LENGTH);
}

export function saysDropped(wording: string): boolean {
  return wording.includes(DROPPED);
}

export function saysRequired(wording: string): boolean {
  return !wording.includes(OPTIONAL) && !saysDropped(wording);
}

/** The hash of a task's words as the journal last knew them. The first release noted them only in passing. */
export function knownHash({ wording, proof, text }: TaskRecord): string | undefined {
  if (wording !== undefined) return hashIn(wording);
  return proof?.words ?? (text === undefined ? undefined : taskTextHash({ text }));
}

/** True for words that the task has now, or had before it was reworded. */
export function hasHadWords(record: TaskRecord, hash: string): boolean {
  return knownHash(record) === hash || record.formerWords?.includes(hash) === true;
}
