import { outline } from "../markdown/outline.js";
import { firstEnding, splitLines } from "../text/lines.js";
import { plural } from "../text/text.js";
import { type Joiner, mergeUnits } from "./three-way.js";
import { ITEM, inParagraphs, mapVersions, terminated, type Unit, unitsOf, unitsText, type Versions } from "./units.js";

export interface MergedText {
  /** With conflict markers where both sides rewrote the same words. */
  text: string;
  conflicts: number;
  /** What came from each side, and what was set aside. */
  account: string[];
}

/** Merges a markdown document. What each side added stays in one piece. */
export function mergeProse(versions: Versions): MergedText {
  const split = (text: string): Unit[] =>
    inParagraphs(unitsOf(splitLines(terminated(text)), new Map(outline(text).fences)));
  const { units, counts } = mergeUnits(mapVersions(versions, split), versions.base === null ? joinItems : joinWhole);
  const taken = (["ours", "theirs"] as const)
    .filter((side) => counts[side] > counts.conflicts)
    .map((side) => `${plural(counts[side] - counts.conflicts, "change")} from ${side}`);
  const account = taken.length > 0 ? [taken.join(" and ")] : [];
  return { text: withLastEnding(unitsText(units), versions), conflicts: counts.conflicts, account };
}

/** A file whose last line has no ending on either side stays so. */
export function withLastEnding(text: string, { ours, theirs }: Versions): string {
  return terminated(ours) === ours || terminated(theirs) === theirs ? text : text.replace(/\r?\n$/, "");
}

/** One after the other. What goes on with the text above comes first, and what begins a section last. */
export const joinWhole = ((ours, theirs, next) => {
  const depth = (units: readonly Unit[]): number => {
    const [first] = units;
    const heading = Math.min(ITEM, ...units.flatMap(({ rank }) => rank ?? []));
    return heading < ITEM ? heading : ITEM + (first?.text.search(/\S/) ?? 0) + Number(first?.gap === "") / 2;
  };
  const [first, second] = depth(theirs) > depth(ours) ? [theirs, ours] : [ours, theirs];
  const [lead, ...rest] = second;
  if (!lead || first.length === 0) return [...first, ...second];
  const isRow = ({ rank = 0, text }: Unit): boolean => rank >= ITEM || /^[ \t|]/.test(text);
  // Two paragraphs that each stood alone must not run together.
  const standAlone = Boolean(next?.gap && next.text) || splitLines(unitsText([...first, ...second])).length > 2;
  const needsGap = lead.gap === "" && standAlone && !(isRow(lead) && isRow(first.at(-1) ?? lead));
  return [...first, needsGap ? { ...lead, gap: firstEnding(lead.text) } : lead, ...rest];
}) satisfies Joiner;

/** Without the base, only the items of a list can be told to be additions, and not two versions of one text. */
const joinItems: Joiner = (ours, theirs, next) =>
  ![...ours, ...theirs].some(({ parts }) => parts) && [...ours, ...theirs].every(({ rank }) => rank !== undefined)
    ? joinWhole(ours, theirs, next)
    : undefined;
