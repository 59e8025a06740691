import { spliceLines, splitLines } from "./lines.js";

/** Lines of a text, from `start` up to `end`, counted from 0. */
export interface Span {
  start: number;
  end: number;
}

/** Adds lines at the end of a text, after a blank line. */
export function appendBlock(text: string, block: readonly string[]): string {
  const lines = splitLines(text);
  spliceLines(lines, lines.length, lines.length, lines.length > 0 ? ["", ...block] : block);
  return lines.join("");
}

export function replaceBlock(text: string, { start, end }: Span, block: readonly string[]): string {
  const lines = splitLines(text);
  spliceLines(lines, start, end, block);
  return lines.join("");
}

/** Undoes `appendBlock`. The blank line stays where it now parts two other paragraphs. */
export function removeBlock(text: string, { start, end }: Span): string {
  const lines = splitLines(text);
  const withBlank = lines[start - 1]?.trim() === "" && (lines[end]?.trim() ?? "") === "";
  return replaceBlock(text, { start: withBlank ? start - 1 : start, end }, []);
}
