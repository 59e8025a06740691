import type { Hunk } from "../../../base/markdown/conflicts.js";
import { endingOf, splitLines } from "../../../base/text/lines.js";
import { isPlaceholder, readBox, readLabel } from "../../../spec/tasks/syntax.js";

/** The whole texts around a conflict. `base` is null where git no longer knows it. */
export interface Versions {
  ours: string;
  theirs: string;
  base: string | null;
}

const BULLET = /^\s*(?:[-*+]|\d+[.)]|#+)\s+/;
const MAX_TABLE_CELLS = 4_000_000;

function boxOf(line: string | undefined = ""): ReturnType<typeof readBox> {
  return BULLET.test(line) ? readBox(line.replace(BULLET, "")) : null;
}

/** Two lines with one key are the same line, whatever the journal owns in it: its mark, or the batch. */
function keyOf(line: string): string {
  return (boxOf(line) ? line.replace(/\[[^\]]*\]/, "[]") : line.replace(/^(\W*batch_id:).*/i, "$1")).trimEnd();
}

/**
 * Builds a merger for the two sides of a conflict. Additions from both sides are kept; where
 * both rewrote the same lines, that part stays a conflict, for people to decide.
 */
export function lineMerger(versions: Versions): (hunk: Pick<Hunk, "ours" | "theirs">, lineAbove: string) => string[] {
  const keys = (text: string): Set<string> => new Set(splitLines(text).map(keyOf));
  const [inOurs, inTheirs] = [keys(versions.ours), keys(versions.theirs)];
  const base = new Map(splitLines(versions.base ?? "").map((line) => [keyOf(line), line]));
  const rewritten = rewrittenBelow(versions.base ?? "", inOurs, inTheirs);
  const survives =
    (other: Set<string>) =>
    (line: string): boolean =>
      !base.has(keyOf(line)) || other.has(keyOf(line));

  const mergeGap = (ourLines: string[], theirLines: string[], above: string): string[] => {
    const [ours, theirs] = [ourLines.filter(survives(inTheirs)), theirLines.filter(survives(inOurs))];
    const bothWrote = [ours, theirs].every((lines) => lines.some((line) => line.trim() !== ""));
    const clash = versions.base === null ? !areSeparateItems(ours, theirs) : rewritten.has(above);
    const ending = endingOf(ours[0]) || "\n";
    const whole = (lines: string[]): string[] => lines.map((line) => (endingOf(line) ? line : line + ending));
    if (!bothWrote) return [...ours, ...theirs];
    if (!clash) return [...whole(ours), ...theirs];
    return [`<<<<<<< ours${ending}`, ...whole(ours), `=======${ending}`, ...whole(theirs), `>>>>>>> theirs${ending}`];
  };

  return ({ ours, theirs }, lineAbove) => {
    const merged: string[][] = [];
    let [ourNext, theirNext, above] = [0, 0, keyOf(lineAbove)];
    for (const [ourIndex, theirIndex] of [
      ...commonLines(ours.map(keyOf), theirs.map(keyOf)),
      [ours.length, theirs.length] as const,
    ]) {
      merged.push(mergeGap(ours.slice(ourNext, ourIndex), theirs.slice(theirNext, theirIndex), above));
      const [our, their] = [ours[ourIndex], theirs[theirIndex]];
      if (our !== undefined && their !== undefined) {
        merged.push([chooseMark(our, their, base.get(keyOf(our)))]);
        above = keyOf(our) || above;
      }
      [ourNext, theirNext] = [ourIndex + 1, theirIndex + 1];
    }
    return merged.flat().map((line, index, all) => (index < all.length - 1 && !endingOf(line) ? `${line}\n` : line));
  };
}

/** The lines under which the base had text that neither side kept. */
function rewrittenBelow(base: string, inOurs: ReadonlySet<string>, inTheirs: ReadonlySet<string>): Set<string> {
  const anchors = new Set<string>();
  let above = "";
  for (const key of splitLines(base).map(keyOf).filter(Boolean)) {
    if (inOurs.has(key) && inTheirs.has(key)) above = key;
    else if (!inOurs.has(key) && !inTheirs.has(key) && !isFiller(key)) anchors.add(above);
  }
  return anchors;
}

/** What a template leaves for people to replace. */
function isFiller(line: string): boolean {
  return isPlaceholder(line.replace(BULLET, "")) || /^\s*<!--.*-->$/.test(line);
}

/** Without the base, only list items that are not two versions of one task can be told to be additions. */
function areSeparateItems(ours: readonly string[], theirs: readonly string[]): boolean {
  const labels = (lines: readonly string[]): string[] =>
    lines.flatMap((line) => readLabel(boxOf(line)?.rest ?? "").label ?? []);
  const areItems = [...ours, ...theirs].every((line) => line.trim() === "" || BULLET.test(line));
  return areItems && !labels(ours).some((label) => labels(theirs).includes(label));
}

/** The side that changed the mark wins. Where both did, done does. */
function chooseMark(ours: string, theirs: string, base: string | undefined): string {
  const [our, their, before] = [ours, theirs, base].map((line) => boxOf(line)?.mark);
  if (our === their || their === before) return ours;
  return our === before || their === "x" ? theirs : ours;
}

/** The index pairs of a longest common subsequence. */
function commonLines(a: readonly string[], b: readonly string[]): (readonly [number, number])[] {
  if (a.length * b.length > MAX_TABLE_CELLS)
    return a.length === b.length ? a.flatMap((key, index) => (key === b[index] ? [[index, index] as const] : [])) : [];
  const width = b.length + 1;
  const table = new Uint32Array((a.length + 1) * width);
  const longest = (i: number, j: number): number => table[i * width + j] ?? 0;
  for (let i = a.length - 1; i >= 0; i--) {
    for (let j = b.length - 1; j >= 0; j--) {
      table[i * width + j] = a[i] === b[j] ? longest(i + 1, j + 1) + 1 : Math.max(longest(i + 1, j), longest(i, j + 1));
    }
  }
  const pairs: [number, number][] = [];
  for (let i = 0, j = 0; i < a.length && j < b.length; ) {
    if (a[i] === b[j]) pairs.push([i++, j++]);
    else if (longest(i + 1, j) >= longest(i, j + 1)) i++;
    else j++;
  }
  return pairs;
}
