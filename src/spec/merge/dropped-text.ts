import { sidesOf } from "../../base/markdown/conflicts.js";
import { type MergedText, mergeProse } from "../../base/merge/prose.js";
import { mapVersions, type Versions } from "../../base/merge/units.js";
import { bareLines } from "../../base/text/lines.js";
import { groupBy } from "../../base/text/text.js";
import type { JournalEvent } from "../schema/shapes.js";
import { peoplesText } from "./handoff.js";
import { mergeTasks } from "./tasks.js";

/** How one of a spec's documents is merged: `part` picks what people wrote in it, and `merge` takes those parts. */
export interface Merger {
  part(text: string): string;
  merge(versions: Versions): MergedText;
}

export function mergerOf(name: string, events: readonly JournalEvent[]): Merger {
  return {
    part: name === "handoff.md" ? peoplesText : (text) => text,
    merge: name === "tasks.md" ? (versions) => mergeTasks(versions, events) : mergeProse,
  };
}

/** A line that neither side has shows that a person wrote the result. */
export function isPiecedTogether({ ours, theirs }: Versions, result: string): boolean {
  const lines = new Set(bareLines(`${ours}\n${theirs}`));
  return bareLines(result).every((line) => lines.has(line));
}

/** True where a merge's result, and the present text too, lack a line that is in no true conflict. */
export function dropsText(sides: Versions, result: string, present: string, { part, merge }: Merger): boolean {
  if (sides.base === null || !isPiecedTogether(sides, part(result))) return false;
  const counts = (text: string): Map<string, string[]> => groupBy(bareLines(text), (line) => line.trim());
  const { ours, theirs } = sidesOf(merge(mapVersions(sides, part)).text);
  const [other, ...kept] = [theirs, part(result), part(present)].map(counts);
  return [...counts(ours)].some(([line, { length }]) => {
    const due = Math.min(length, other?.get(line)?.length ?? 0);
    // The journal says which batch is current.
    return line !== "" && !line.includes("batch_id") && kept.every((each) => (each.get(line)?.length ?? 0) < due);
  });
}
