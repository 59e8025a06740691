import { changedOne, type Versions } from "../../base/merge/units.js";
import { foldCase, groupBy } from "../../base/text/text.js";
import { matchVersions } from "../identity/match-tasks.js";
import { taskTextHash } from "../identity/wording.js";
import { replay } from "../journal/event-list.js";
import type { JournalEvent, Task } from "../schema/shapes.js";
import type { TasksDocument } from "../tasks/document.js";
import { idOrder } from "../tasks/syntax.js";
import { freeLabel } from "../tasks/tasks.js";
import { byAge, describeRenumbering } from "./renumber.js";

/* Finds each task in the three versions of tasks.md, and gives it the id that it will have in the merged one. */

export type Side = "ours" | "theirs";
export const SIDES: readonly Side[] = ["ours", "theirs"];

/** One task, as each version has it. */
export type Entry = Partial<Record<Side | "base", Task>> & { key: string };

export function entriesOf({ base, ours, theirs }: Versions<TasksDocument>): Entry[] {
  const earlier = base?.tasks ?? [];
  const [inOurs, inTheirs] = [matchVersions(earlier, ours.tasks), matchVersions(earlier, theirs.tasks)];
  const matched = new Set([...inOurs.values(), ...inTheirs.values()]);
  const [ourNew = [], theirNew = []] = [ours, theirs].map(({ tasks }) => tasks.filter((task) => !matched.has(task)));
  const lost = new Map(
    earlier.filter((task) => !inOurs.has(task) && !inTheirs.has(task)).map((task) => [task.label, task]),
  );
  const unpaired = groupBy(theirNew, (task) => task.label ?? taskTextHash(task));

  const entries = new Map(
    earlier.map(
      (task) =>
        [task, { base: task, ours: inOurs.get(task), theirs: inTheirs.get(task) }] as [Task, Omit<Entry, "key">],
    ),
  );
  for (const task of ourNew) {
    const namesakes = unpaired.get(task.label ?? taskTextHash(task)) ?? [];
    // Both sides may have added the same task, or have put their own words in place of one.
    const replaced = task.label === null ? undefined : lost.get(task.label);
    const isSame = (other: Task): boolean =>
      replaced !== undefined ||
      taskTextHash(other) === taskTextHash(task) ||
      (!base && matchVersions([task], [other]).size > 0);
    const at = namesakes.findIndex(isSame);
    const [other] = at < 0 ? [] : namesakes.splice(at, 1);
    if (other) lost.delete(task.label);
    entries.set((other && replaced) || task, { base: other && replaced, ours: task, theirs: other });
  }
  for (const task of [...unpaired.values()].flat()) entries.set(task, { theirs: task });
  return [...entries.values()].map((entry, index) => ({ ...entry, key: `\0task ${index}` }));
}

/** The id that each task ends up with. */
export function labelsOf(
  entries: readonly Entry[],
  events: readonly JournalEvent[],
): { labels: Map<Entry, string>; account: string[] } {
  const labels = new Map<Entry, string>();
  for (const entry of entries) {
    const [base, ours = base, theirs = base] = [entry.base?.label, entry.ours?.label, entry.theirs?.label];
    const label = changedOne(base, ours, theirs) ?? [ours, theirs].sort().find(Boolean);
    const isRemoved =
      entry.base && !(entry.ours && entry.theirs) && (entry.ours ?? entry.theirs)?.mark === entry.base.mark;
    if (label && (entry.ours || entry.theirs) && !isRemoved) labels.set(entry, label);
  }
  const tasksOf = (entry: Entry): Task[] => [entry.ours, entry.theirs, entry.base].flatMap((task) => task ?? []);
  const used = [...replay(events).tasks.keys(), ...entries.flatMap(tasksOf).map(({ label }) => label ?? "")];
  const taken = new Set(used.map(foldCase));
  const older = byAge(events);
  const account: string[] = [];
  const groups = [...groupBy(labels.keys(), (entry) => foldCase(labels.get(entry) ?? ""))].sort(([a], [b]) =>
    idOrder(a) < idOrder(b) ? -1 : 1,
  );
  for (const [label, group] of groups) {
    // Ids that a person repeated on purpose stand together on one side.
    const hasLabel = (entry: Entry, side: Side): boolean => foldCase(entry[side]?.label ?? "") === label;
    const sharers = group.filter((entry) => foldCase(labels.get(entry) ?? "") === label);
    const [first, ...later] = sharers.sort(
      (a, b) => Number(!a.base) - Number(!b.base) || older(tasksOf(a)[0] as Task, tasksOf(b)[0] as Task),
    );
    for (const entry of later.filter(
      (each) => !SIDES.some((side) => first && hasLabel(first, side) && hasLabel(each, side)),
    )) {
      const [was, task] = [labels.get(entry) ?? "", tasksOf(entry)[0] as Task];
      const now = freeLabel(was, taken);
      labels.set(entry, now);
      account.push(describeRenumbering(task, now));
      // `2.1` belongs to `2` by its id alone.
      const isPart = (other: Entry): boolean =>
        !other.base && SIDES.some((side) => entry[side] && other[side]?.label?.startsWith(`${was}.`));
      for (const part of entries.filter(isPart)) labels.set(part, now + labels.get(part)?.slice(was.length));
    }
  }
  return { labels, account };
}
