import { firstEnding, withLineFeeds } from "../text/lines.js";

/** What a merge tries to keep whole: a paragraph, a line, a code block, a task. Blank lines are no units, so a diff never aligns on them. */
export interface Unit {
  /** Equal for units that are the same thing. */
  key: string;
  /** The blank lines before it. */
  gap: string;
  text: string;
  /** How far out it stands: a heading's level, or `ITEM` plus an item's indent. Missing for running text. */
  rank?: number;
  /** It can be there only once, and to add or remove it says nothing against its neighbours. */
  isIndependent?: boolean;
  /** Where two sides add such units at one place, this says which comes first. */
  order?: string;
  /** The smaller units that it is made of, for where both sides changed it. */
  parts?: () => Unit[];
}

export const ITEM = 10;

/** The three versions of a text. `base` is null where git no longer knows it. */
export interface Versions<Version = string> {
  base: Version | null;
  ours: Version;
  theirs: Version;
}

export function mapVersions<From, To>(
  { base, ours, theirs }: Versions<From>,
  change: (each: From) => To,
): Versions<To> {
  return { base: base === null ? null : change(base), ours: change(ours), theirs: change(theirs) };
}

/** The value that a side changed. Undefined where both did, each in its own way. */
export function changedOne<Value>(base: Value | undefined, ours: Value, theirs: Value): Value | undefined {
  if (ours === theirs || theirs === base) return ours;
  return ours === base ? theirs : undefined;
}

/** What a template leaves for people to replace. */
const FILLER = /^\s*(?:[-*+]\s+(?:none\.?|n\/a)|<!--.*-->)\s*$/i;

export function isTemplateFiller({ text }: Unit): boolean {
  return FILLER.test(text);
}

export function unitOf(text: string, gap = ""): Unit {
  const heading = /^#{1,6}(?=\s)/.exec(text)?.[0].length;
  const indent = /^([ \t]*)(?:[-*+]|\d{1,9}[.)])\s/.exec(text)?.[1]?.length;
  return {
    key: withLineFeeds(text).trimEnd(),
    gap,
    text,
    rank: heading ?? (indent === undefined ? undefined : ITEM + indent),
  };
}

/** The units of some lines. `wholes` gives, by first line, the end of each that spans several. The last unit is empty. */
export function unitsOf(
  lines: readonly string[],
  wholes: ReadonlyMap<number, number>,
  refine: (unit: Unit, line: number) => Unit = (unit) => unit,
): Unit[] {
  const units: Unit[] = [];
  let gap = "";
  for (let line = 0; line < lines.length; ) {
    const end = Math.max(line + 1, wholes.get(line) ?? 0);
    const text = lines.slice(line, end).join("");
    if (text.trim() === "") gap += text;
    else {
      units.push(refine(unitOf(text, gap), line));
      gap = "";
    }
    line = end;
  }
  return [...units, { key: "", gap, text: "" }];
}

/** The units with each run between blank lines as one. Paragraphs often share a line, and must not be aligned on it. */
export function inParagraphs(units: readonly Unit[]): Unit[] {
  const runs: Unit[][] = [];
  for (const unit of units) {
    if (runs.length === 0 || unit.gap !== "" || unit.text === "") runs.push([]);
    runs.at(-1)?.push(unit);
  }
  return runs.map((run) => {
    const gap = run[0]?.gap ?? "";
    return { ...unitOf(unitsText(run).slice(gap.length), gap), parts: () => run };
  });
}

export function unitsText(units: readonly Unit[]): string {
  return units.map(({ gap, text }) => gap + text).join("");
}

/** A text whose last line has its ending, so that something can follow it. */
export function terminated(text: string): string {
  return /[\r\n]$|^$/.test(text) ? text : text + firstEnding(text);
}

/** Two versions of some lines as one conflict. */
export function asConflict(ours: string, theirs: string): string {
  const ending = firstEnding(ours + theirs);
  return `<<<<<<< ours${ending}${terminated(ours)}=======${ending}${terminated(theirs)}>>>>>>> theirs${ending}`;
}
