import { groupBy } from "../../base/text/text.js";
import type { TaskRecord } from "../journal/state.js";
import type { Task } from "../schema/shapes.js";
import { idOrder } from "../tasks/syntax.js";
import { commandsIn, hashIn, knownHash, taskTextHash, wordingOf } from "./wording.js";

/* Pairs the journal's records with the tasks that have their very words, of which there can be several. */

export class Matching {
  readonly taskOf = new Map<TaskRecord, Task>();
  readonly free: Set<Task>;

  constructor(readonly tasks: readonly Task[]) {
    this.free = new Set(tasks);
  }

  /** Does nothing where either has its match already. */
  pair(record: TaskRecord | undefined, task: Task | undefined): void {
    if (record && task && !this.taskOf.has(record) && this.free.delete(task)) this.taskOf.set(record, task);
  }
}

export function matchByWords(matching: Matching, records: readonly TaskRecord[]): void {
  const byWords = groupBy(records, knownHash);
  let found: Traits | undefined;
  const traits = (): Traits => {
    found ??= traitsOf(records, matching.tasks);
    return found;
  };
  for (const [words, tasks] of groupBy(matching.free, taskTextHash)) {
    const known = byWords.get(words) ?? [];
    if (known.length > 1 || tasks.length > 1) matchTwins(matching, known, tasks, traits());
    else matching.pair(known[0], tasks[0]);
  }
}

/** What can tell tasks with the same words apart: their commands, and the words of the nearest other tasks. */
type Traits = Map<TaskRecord | Task, { commands: string; above: string; below: string }>;

/** The journal does not know the order of the file, so that of the ids stands in for it. */
function inIdOrder(records: readonly TaskRecord[]): TaskRecord[] {
  const keyed = records.map((record) => ({ record, key: idOrder(record.id) }));
  return keyed.sort((a, b) => (a.key < b.key ? -1 : 1)).map(({ record }) => record);
}

function traitsOf(records: readonly TaskRecord[], tasks: readonly Task[]): Traits {
  const traits: Traits = new Map();
  const note = (list: readonly (TaskRecord | Task)[], wordings: readonly string[]): void => {
    const nearest = (hashes: string[]): string[] => {
      let other = "";
      return hashes.map((hash, index) => {
        other = hashes[index - 1] === hash ? other : (hashes[index - 1] ?? "");
        return other;
      });
    };
    const hashes = wordings.map(hashIn);
    const [above, below] = [nearest(hashes), nearest(hashes.toReversed()).reverse()];
    for (const [index, each] of list.entries())
      traits.set(each, {
        commands: commandsIn(wordings[index] ?? ""),
        above: above[index] ?? "",
        below: below[index] ?? "",
      });
  };
  const ordered = inIdOrder(records);
  note(
    ordered,
    ordered.map((record) => record.wording ?? knownHash(record) ?? ""),
  );
  note(tasks, tasks.map(wordingOf));
  return traits;
}

/** A renumbering shifts ids, so they count first only where nothing speaks against them. */
function matchTwins(matching: Matching, known: readonly TaskRecord[], tasks: readonly Task[], traits: Traits): void {
  const records = inIdOrder(known);
  type Trait = "id" | "mark" | "commands" | "above" | "below";
  const keyOf =
    (names: readonly Trait[]) =>
    (each: TaskRecord | Task): string =>
      names.map((name) => (name === "id" || name === "mark" ? each[name] : traits.get(each)?.[name])).join("\0");
  const isAccountedFor = (names: readonly Trait[]): boolean => {
    const keys = new Set(records.map(keyOf(names)));
    return tasks.filter((task) => keys.has(keyOf(names)(task))).length === Math.min(records.length, tasks.length);
  };
  const standing: Trait[] = records.length === tasks.length ? ["id", "commands"] : ["id", "mark", "commands", "above"];
  const tries: Trait[][] = [
    ["commands", "mark", "above", "below"],
    ["commands", "mark", "above"],
    ["commands", "mark", "below"],
    ["commands", "mark", ...(isAccountedFor(["id", "mark"]) ? ["id" as const] : [])],
    ["commands", "mark"],
    ["mark"],
    ["id"],
    [],
  ];
  for (const key of (isAccountedFor(standing) ? [standing] : tries).map(keyOf)) {
    const waiting = groupBy(records.filter((record) => !matching.taskOf.has(record)).reverse(), key);
    for (const task of tasks) if (matching.free.has(task)) matching.pair(waiting.get(key(task))?.pop(), task);
  }
}
