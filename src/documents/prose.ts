import type { Root } from "mdast";
import remarkGfm from "remark-gfm";
import remarkParse from "remark-parse";
import { unified } from "unified";
import { MAX_LIST_DEPTH } from "../model/limits.js";

const MAX_BYTES = 256 * 1024;
/** Lists, quotes and table rows each cost remark a pass over all that came before. */
const MAX_CONTAINERS = 3000;
const MAX_CELLS = 20_000;
/** Matching emphasis and brackets is quadratic within a paragraph, so the squares of their counts are summed. */
const MAX_INLINE_WORK = 2000 ** 2;

const FRONTMATTER = /^(---|\+\+\+)[ \t]*\r?\n(?:[\s\S]*?\n)?(?:\1|\.\.\.)[ \t]*(?:\r?\n|$)/;
const CONTAINER = /[ \t]*(?:>|(?:[-+*]|\d{1,9}[.)]|\[\^[^\]\s]{1,999}\]:)(?=[ \t]|$))/y;
const INLINE_SIGN = /[*~[\]<`@]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu;

const parser = unified().use(remarkParse).use(remarkGfm).freeze();

/**
 * The one way into remark. Frontmatter is left out, and lines are those of the file.
 * remark can't be interrupted, so what would keep it busy is refused unread; `refused` completes "it …".
 */
export function parseProse(text: string): { tree: Root } | { refused: string } {
  if (Buffer.byteLength(text) > MAX_BYTES) return { refused: `is over the limit of ${MAX_BYTES / 1024} KiB for prose` };
  const body = text.replace(/^\ufeff/, "").replace(FRONTMATTER, (matter) => matter.replace(/[^\r\n]/g, " "));
  const refused = excessIn(body.split(/\r\n?|\n/));
  return refused ? { refused } : { tree: parser.parse(body) };
}

function excessIn(lines: readonly string[]): string | undefined {
  let [containers, cells, columns, signs, inlineWork] = [0, 0, 0, 0, 0];
  let open: number[] = [];
  for (const [index, line] of lines.entries()) {
    const markers = markerEnds(line);
    const indent = widthOf(/^[ \t]*/.exec(line)?.[0] ?? "");
    if (markers.length > 0) open = [...open.filter((end) => end < indent), ...markers];
    if (open.length > MAX_LIST_DEPTH)
      return `is nested past the limit of ${MAX_LIST_DEPTH} levels at line ${index + 1}`;
    containers += markers.length;
    if (containers > MAX_CONTAINERS) return `has over ${MAX_CONTAINERS} list items and quoted lines`;

    if (/^[ \t]*$|^ {0,3}(?:[-+*] +\S|#{1,6} )/.test(line)) [signs, columns] = [0, 0];
    // A short row is filled up to the width of its table.
    columns = Math.max(columns, line.split("|").length - 1);
    cells += columns;
    if (cells > MAX_CELLS) return `has over ${MAX_CELLS} table cells`;

    const before = signs;
    signs += line.match(INLINE_SIGN)?.length ?? 0;
    inlineWork += signs ** 2 - before ** 2;
    if (inlineWork > MAX_INLINE_WORK) return `has too much inline markup in the paragraphs up to line ${index + 1}`;
  }
  return undefined;
}

/** The columns at which the list and quote markers that begin a line end. One past the limit is enough to know. */
function markerEnds(line: string): number[] {
  const ends: number[] = [];
  CONTAINER.lastIndex = 0;
  while (ends.length <= MAX_LIST_DEPTH && CONTAINER.test(line)) ends.push(widthOf(line.slice(0, CONTAINER.lastIndex)));
  return ends;
}

function widthOf(prefix: string): number {
  return prefix.replaceAll("\t", "    ").length;
}
