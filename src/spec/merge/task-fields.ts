import { outline } from "../../base/markdown/outline.js";
import { joinWhole } from "../../base/merge/prose.js";
import { mergeUnits } from "../../base/merge/three-way.js";
import {
  asConflict,
  changedOne,
  mapVersions,
  type Unit,
  unitsOf,
  unitsText,
  type Versions,
} from "../../base/merge/units.js";
import { endingOf, splitLines } from "../../base/text/lines.js";
import { unique, withoutFormatting } from "../../base/text/text.js";
import type { Task } from "../schema/shapes.js";
import { type Field, readCommand, readField, readList } from "../tasks/syntax.js";

/* Merges the lines of one task: its mark, its words, and each of its fields. */

const LISTS: readonly string[] = ["files", "blocked_by", "discovered_from"];
const SINGLES: readonly string[] = ["done_definition", "priority", "dropped"];
const WORDS = "\0words";
const MARK = /\[[^\]]*\]/;

/** A task's own lines, up to its first subtask. */
export interface TaskLines {
  task: Task;
  lines: string[];
  /** How many of them hold its words. */
  head: number;
}

export function mergeTaskLines(versions: Versions<TaskLines>): { text: string; conflicts: number } {
  const { base, ours, theirs } = mapVersions(versions, ({ lines }) => lines.join(""));
  const plain = changedOne(base, ours, theirs);
  if (typeof plain === "string") return { text: plain, conflicts: 0 };

  const box = mergeBoxes(versions);
  const units = mapVersions(versions, (each) => fieldUnits(each, box));
  let conflicts = 0;
  for (const our of units.ours) {
    const [earlier, their] = [units.base, units.theirs].map((side) => side?.find(({ key }) => key === our.key));
    if (!their || !our.key.startsWith("\0")) continue;
    const text = mergeField(our.key.slice(1), earlier?.text, our.text, their.text);
    if (text === undefined) conflicts++;
    const settled = text ?? asConflict(our.text, their.text);
    for (const unit of [earlier, our, their]) if (unit) unit.text = settled;
  }
  // A field that one side removed and the other changed is two versions of one text.
  for (const side of [units.ours, units.theirs])
    for (const unit of side) {
      const earlier = units.base?.find(({ key }) => key === unit.key);
      const name = unit.key.slice(1);
      if (earlier && unit.key.startsWith("\0") && meaningOf(name, earlier.text) !== meaningOf(name, unit.text)) {
        earlier.isIndependent = LISTS.includes(name);
        const removed = earlier.isIndependent && mergeField(name, earlier.text, unit.text, "");
        Object.assign(unit, { key: `${unit.key} changed`, text: typeof removed === "string" ? removed : unit.text });
      }
    }
  const merged = mergeUnits(units, joinWhole);
  return { text: unitsText(merged.units), conflicts: conflicts + merged.counts.conflicts };
}

/** The journal keeps the reason. */
export function withoutDrop(own: TaskLines): TaskLines {
  const kept = fieldUnits(own, MARK.exec(own.lines.join(""))?.[0] ?? "").filter(({ key }) => key !== "\0dropped");
  return { ...own, lines: splitLines(unitsText(kept)) };
}

/** The side that changed the mark wins. Where both did, the one that came further does. */
function mergeBoxes(versions: Versions<TaskLines>): string {
  const { base, ours, theirs } = mapVersions(versions, ({ task }) => task.mark);
  const further = [ours, theirs].find((mark) => mark === "x") ?? [ours, theirs].sort()[1];
  const side = (changedOne(base, ours, theirs) ?? further) === ours ? versions.ours : versions.theirs;
  return MARK.exec(side.lines.join(""))?.[0] ?? "[ ]";
}

function fieldUnits({ lines, head }: TaskLines, box: string): Unit[] {
  const text = lines.join("").replace(MARK, () => box);
  const named = new Set<string>();
  const wholes = new Map([...outline(text).fences, [0, head]]);
  return unitsOf(splitLines(text), wholes, (unit, line) => {
    if (line === 0) return { ...unit, key: WORDS };
    const field = unit.rank === undefined ? null : readField(unit.text.replace(/^\s*\S+\s+/, "").trimEnd());
    if (!field) return unit;
    if (field.name === "verify") return { ...unit, key: `verify ${readCommand(field.value) ?? field.value}` };
    const hasOneLine = [...LISTS, ...SINGLES].includes(field.name) && !named.has(field.name);
    named.add(field.name);
    return hasOneLine ? { ...unit, key: `\0${field.name}`, isIndependent: true } : unit;
  });
}

function fieldIn(text: string): Field | null {
  return readField(text.replace(/^\s*\S+\s+/, "").trimEnd());
}

function valueIn(text = ""): string {
  return fieldIn(text)?.value ?? "";
}

/** What a formatter leaves as it is. In a path, what looks like formatting is a part of the name. */
function meaningOf(name: string, text: string): string {
  return LISTS.includes(name) ? readList(valueIn(text)).join("\n") : withoutFormatting(text.replace(/^\s*\S+/, ""));
}

/** Undefined where both sides wrote something else. */
function mergeField(name: string, base: string | undefined, ours: string, theirs: string): string | undefined {
  const plain = changedOne(base, ours, theirs);
  if (plain !== undefined) return plain;
  // A formatter's change gives way to a person's.
  const meaning = (text: string): string => meaningOf(name, text);
  const meant = changedOne(base && meaning(base), meaning(ours), meaning(theirs));
  if (meant !== undefined) return meant === meaning(ours) ? ours : theirs;
  // The journal has both reasons.
  if (name === "dropped") return ours < theirs ? ours : theirs;
  if (!LISTS.includes(name)) return undefined;

  const [before = [], a = [], b = []] = [base, ours, theirs].map((text) => readList(valueIn(text)));
  const kept = before.filter((entry) => a.includes(entry) && b.includes(entry));
  const entries = [...kept, ...unique([...a, ...b].filter((entry) => !before.includes(entry))).sort()];
  const quote = valueIn(ours).startsWith("`") ? "`" : "";
  const lead = (/^\s*\S+\s+/.exec(ours)?.[0] ?? "") + (fieldIn(ours)?.lead ?? "");
  const close = fieldIn(ours)?.close ?? "";
  return entries.length === 0
    ? ""
    : lead + entries.map((entry) => quote + entry + quote).join(", ") + close + endingOf(ours);
}
