import { groupBy, unique } from "../../base/text/text.js";
import type { State, TaskRecord } from "../journal/state.js";
import { commandHash, hashesOf } from "../proof/commands.js";
import type { Rename, Task } from "../schema/shapes.js";
import { keywordsOf, likeness, saysTheSame } from "./likeness.js";
import { retiredId } from "./task-ids.js";
import { knownHash, taskTextHash } from "./wording.js";

/*
 * Tells which task in tasks.md is which of the journal's, after a person has renumbered, moved, reworded, removed
 * or replaced some. The same words decide first, then like words. An id alone is not enough.
 */

/** The new ids that make the journal's records answer to the tasks as they are now. */
export function renamesFor(state: State, tasks: readonly Task[]): Rename[] {
  const isAsKnown = (task: Task): boolean => {
    const record = state.tasks.get(task.id);
    return record?.mark === task.mark && (knownHash(record) ?? taskTextHash(task)) === taskTextHash(task);
  };
  if (state.tasks.size === 0 || tasks.every(isAsKnown)) return [];

  const records = [...state.tasks.values()];
  const matching = new Matching(tasks);
  const present = records.filter(({ mark }) => mark !== null);
  matchByWords(matching, present);
  matchByWords(
    matching,
    records.filter(({ mark }) => mark === null),
  );
  matchByLikeness(matching, present);

  const taken = new Set(tasks.map(({ id }) => id));
  return records.flatMap((record) => {
    const words = knownHash(record);
    const displaced = taken.has(record.id) ? retiredId(state, record) : record.id;
    const to = matching.taskOf.get(record)?.id ?? displaced;
    return words === undefined || to === record.id ? [] : { from: record.id, to, words };
  });
}

class Matching {
  readonly taskOf = new Map<TaskRecord, Task>();
  readonly free: Set<Task>;

  constructor(tasks: readonly Task[]) {
    this.free = new Set(tasks);
  }

  /** Does nothing where either has its match already. */
  pair(record: TaskRecord | undefined, task: Task | undefined): void {
    if (record && task && !this.taskOf.has(record) && this.free.delete(task)) this.taskOf.set(record, task);
  }
}

function matchByWords(matching: Matching, records: readonly TaskRecord[]): void {
  const byWords = groupBy(records, knownHash);
  for (const [words, tasks] of groupBy(matching.free, taskTextHash)) {
    const known = byWords.get(words) ?? [];
    if (known.length > 1 || tasks.length > 1) matchTwins(matching, known, tasks);
    else matching.pair(known[0], tasks[0]);
  }
}

/** Among tasks with the same words, order and marks say more than ids, which a renumbering shifts. */
function matchTwins(matching: Matching, known: readonly TaskRecord[], tasks: readonly Task[]): void {
  const padded = ({ id }: TaskRecord): string => id.replace(/\d+/g, (digits) => digits.padStart(9, "0"));
  const records = known.toSorted((a, b) => (padded(a) < padded(b) ? -1 : 1));
  type Key = (each: { id: string; mark: string | null }) => string | null;
  const byId: Key = ({ id }) => id;
  const byMark: Key = ({ mark }) => mark;
  const byOrder: Key = () => "";
  // Ids count where they account for all of the shorter list.
  const idKey: Key = records.length === tasks.length ? byId : ({ id, mark }) => `${mark}${id}`;
  const ids = new Set(records.map(idKey));
  const areIdsKept = tasks.filter((task) => ids.has(idKey(task))).length === Math.min(records.length, tasks.length);
  for (const key of areIdsKept ? [idKey] : [byMark, byId, byOrder]) {
    const waiting = groupBy(records.filter((record) => !matching.taskOf.has(record)).reverse(), key);
    for (const task of tasks) if (matching.free.has(task)) matching.pair(waiting.get(key(task))?.pop(), task);
  }
}

/** From here on, a task under another id is taken for a reworded one. */
const ALIKE = 0.4;
/** Past this many pairs, only tasks with the same id are compared. */
const MOST_PAIRS = 100_000;

function matchByLikeness(matching: Matching, present: readonly TaskRecord[]): void {
  const records = present.filter((record) => !matching.taskOf.has(record));
  const free = new Map([...matching.free].map((task) => [task.id, task]));
  if (records.length === 0 || free.size === 0) return;
  const keywords = new Map([...free.values()].map((task) => [task, keywordsOf(task.text)]));
  const isRenumbered = [...matching.taskOf].some(([record, task]) => task.label !== null && record.id !== task.id);
  // Where the other ids stand, a person who gave a task a new one meant new work.
  const movable = [...free.values()].filter((task) => isRenumbered || task.label === null || task.id.includes("@"));
  const others = records.length * movable.length <= MOST_PAIRS ? movable : [];

  const pairs = records.flatMap((record) => {
    const own = keywordsOf(record.text ?? "");
    const namesake = free.get(record.id);
    return unique(namesake ? [namesake, ...others] : others).flatMap((task) => {
      const share = likeness(own, keywords.get(task) ?? new Set());
      if (task !== namesake) return share >= ALIKE ? { record, task, score: share } : [];
      return share > 0 || saysTheSame(record.text ?? "", task.text) || mayBeSameWork(record, task)
        ? { record, task, score: share + 0.1 }
        : [];
    });
  });
  for (const { record, task } of pairs.sort((a, b) => b.score - a.score)) matching.pair(record, task);
}

/** For a task with the record's id, and none of its words. The first release went by the id alone. */
function mayBeSameWork({ wording, text, proof, failed }: TaskRecord, task: Task): boolean {
  if (wording === undefined || text === undefined) return true;
  const ran = [...(proof ? hashesOf(proof) : []), ...(failed?.keys() ?? [])];
  return task.verify.some((command) => ran.includes(commandHash(command)));
}
