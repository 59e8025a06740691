import { joinWhole, type MergedText, withLastEnding } from "../../base/merge/prose.js";
import { mergeUnits } from "../../base/merge/three-way.js";
import {
  asConflict,
  ITEM,
  mapVersions,
  terminated,
  type Unit,
  unitsText,
  type Versions,
} from "../../base/merge/units.js";
import { someOf, withoutFormatting } from "../../base/text/text.js";
import type { JournalEvent } from "../schema/shapes.js";
import { readTasks } from "../tasks/read.js";
import { isDone } from "../tasks/tasks.js";
import { type Entry, entriesOf, labelsOf, newSubtasks, SIDES, type Side } from "./task-entries.js";
import { mergeTaskLines, type TaskLines, withoutDrop } from "./task-fields.js";
import { Version } from "./tasks-version.js";

/*
 * Merges tasks.md task by task. First each task is found in all three versions, and gets one id in all of them.
 * Then each task's own lines are merged, and last the order of the tasks and of all that stands between them.
 */

/** `events` are those of both sides. They tell which of two tasks with one id is the later. */
export function mergeTasks(versions: Versions, events: readonly JournalEvent[]): MergedText {
  const asWritten = mapVersions(versions, (text) => readTasks(terminated(text)));
  const entries = entriesOf(asWritten, events);
  const { labels, account } = labelsOf(entries, events);
  const names = ["base", ...SIDES] as const;
  const [base, ours, theirs] = names.map((name) => {
    const document = asWritten[name];
    return (
      document &&
      new Version(document, new Map(entries.flatMap((entry) => (entry[name] ? [[entry[name], entry]] : []))), labels)
    );
  }) as [Version | null, Version, Version];

  const subtasks = newSubtasks(entries);
  const extended = new Set(subtasks.values());
  let conflicts = 0;
  const texts = new Map<Entry, string>();
  const news: Record<Side, string[]> = { ours: [], theirs: [] };
  for (const entry of entries) {
    const lines = {
      base: base?.lines.get(entry) ?? null,
      ours: ours.lines.get(entry),
      theirs: theirs.lines.get(entry),
    };
    const merged = mergeEntry(lines, extended.has(entry), account);
    conflicts += merged?.conflicts ?? 0;
    if (merged) texts.set(entry, merged.text);
    for (const side of SIDES) {
      const what = changeIn(lines.base, lines[side], lines[side === "ours" ? "theirs" : "ours"]);
      if (what && (merged || what === "removed")) news[side].push(`${(lines[side] ?? lines.base)?.task.id} ${what}`);
    }
  }
  // A task that one side removed and that stays all the same goes where the other side has it.
  const inBase = new Map([...texts].filter(([entry]) => entry.ours && entry.theirs));
  const { units, counts } = mergeUnits(
    { base: base?.units(inBase) ?? null, ours: ours.units(texts), theirs: theirs.units(texts) },
    joinTasks,
  );
  const taken = SIDES.flatMap((side) => (news[side].length > 0 ? `from ${side} ${someOf(news[side], 12)}` : []));
  return {
    text: withLastEnding(unitsText(underTheirParents(units, subtasks)), versions),
    conflicts: conflicts + counts.conflicts,
    account: [...taken, ...account],
  };
}

/** A subtask that one side added goes along where the other side has moved its task. */
function underTheirParents(units: Unit[], subtasks: ReadonlyMap<Entry, Entry>): Unit[] {
  for (const [subtask, parent] of subtasks) {
    const [at = -1, start = -1] = [subtask, parent].map(({ key }) => units.findIndex((unit) => unit.key === key));
    if (at < 0 || start < 0) continue;
    const rank = units[start]?.rank ?? ITEM;
    const isOutside = (unit: Unit): boolean =>
      unit.rank === undefined ? unit.text === "" || (rank >= ITEM && /^\S/.test(unit.text)) : unit.rank <= rank;
    const isWithin =
      at > start && !units.slice(start + 1, at).some((unit) => unit.rank !== undefined && isOutside(unit));
    const end = units.findIndex((unit, index) => index > start && isOutside(unit));
    if (!isWithin) units.splice(at < end ? end - 1 : end, 0, ...units.splice(at, 1));
  }
  return units;
}

interface EntryLines {
  base: TaskLines | null;
  ours: TaskLines | undefined;
  theirs: TaskLines | undefined;
}

/** Undefined for a task that is gone. */
function mergeEntry(
  { base, ours, theirs }: EntryLines,
  hasNewSubtask: boolean,
  account: string[],
): { text: string; conflicts: number } | undefined {
  if (ours && theirs) {
    const isFinishedBeside = (own: TaskLines, other: TaskLines): boolean =>
      isDone(own.task) && own.task.dropped === null && !isDone(other.task) && other.task.dropped !== null;
    const finisher = base?.task.dropped
      ? undefined
      : [ours, theirs].find((own) => isFinishedBeside(own, own === ours ? theirs : ours));
    if (!finisher) return mergeTaskLines({ base, ours, theirs });
    account.push(`${ours.task.id} is done, though the other side had dropped it`);
    return mergeTaskLines({ base, ours: withoutDrop(ours), theirs: withoutDrop(theirs) });
  }
  const kept = ours ?? theirs;
  const text = kept?.lines.join("") ?? "";
  if (!kept || !base) return kept && { text, conflicts: 0 };
  const [remover, keeper] = ours ? ["theirs", "ours"] : ["ours", "theirs"];
  if (isDone(kept.task) && !isDone(base.task)) {
    account.push(`kept ${kept.task.id}, which ${remover} removed and ${keeper} finished`);
    return { text, conflicts: 0 };
  }
  if (!hasNewSubtask && (kept.task.dropped !== null || wordsOf(kept) === wordsOf(base))) return undefined;
  return { text: ours ? asConflict(text, "") : asConflict("", text), conflicts: 1 };
}

/** A task's lines without its mark, its id and their formatting. */
function wordsOf({ task, lines, head }: TaskLines): string {
  return withoutFormatting([task.text, ...lines.slice(head).map((line) => line.replace(/^\s*[-*+]\s/, ""))].join(" "));
}

function changeIn(
  base: TaskLines | null,
  own: TaskLines | undefined,
  other: TaskLines | undefined,
): string | undefined {
  if (!base) return own && "added";
  if (!own) return other && !(isDone(other.task) && !isDone(base.task)) ? "removed" : undefined;
  if (own.task.mark !== base.task.mark)
    return isDone(own.task) ? "ticked" : own.task.mark === " " ? "reopened" : "started";
  return wordsOf(own) === wordsOf(base) ? undefined : "edited";
}

/**
 * What each side added stays under the heading, gate or task that it was added under. Tasks that stand side by side
 * go by their ids, so that it does not matter which branch is merged into which.
 */
function joinTasks(ours: Unit[], theirs: Unit[], next?: Unit): Unit[] {
  const all = [...ours, ...theirs];
  const rank = all.reduce((least, unit) => Math.min(least, unit.rank ?? least), Number.POSITIVE_INFINITY);
  const hasProse = all.some((unit) => unit.rank === undefined && /^\S/.test(unit.text));
  if (ours.length === 0 || theirs.length === 0 || rank === Number.POSITIVE_INFINITY || (rank >= ITEM && hasProse))
    return joinWhole(ours, theirs, next);

  const [[ourLead = [], ...a], [theirLead = [], ...b]] = [groupsAt(rank, ours), groupsAt(rank, theirs)];
  const orderOf = (group: Unit[] = []): string => group.find(({ order }) => order)?.order ?? group[0]?.key ?? "";
  const joined = [joinTasks(ourLead, theirLead)];
  const others = b.filter(([head, ...rest]) => {
    const twin = a.find(([own]) => own?.key === head?.key);
    twin?.push(...joinTasks(twin.splice(1), rest));
    return !twin;
  });
  while (a.length > 0 && others.length > 0)
    joined.push((orderOf(a[0]) <= orderOf(others[0]) ? a : others).shift() ?? []);
  return [...joined, ...a, ...others].flat();
}

/** What comes before the first unit of a rank, and then each such unit with what follows it. */
function groupsAt(rank: number, units: readonly Unit[]): Unit[][] {
  const groups: Unit[][] = [[]];
  for (const unit of units) {
    if (unit.rank === rank) groups.push([]);
    groups.at(-1)?.push(unit);
  }
  return groups;
}
