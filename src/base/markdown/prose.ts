import type { Root } from "mdast";
import remarkGfm from "remark-gfm";
import remarkParse from "remark-parse";
import { unified } from "unified";
import { MAX_LIST_DEPTH } from "../errors/limits.js";
import { bareLines } from "../text/lines.js";
import { FRONTMATTER } from "./outline.js";

const MAX_BYTES = 256 * 1024;
/** Lists, quotes and table rows each cost remark a pass over all that came before. */
const MAX_CONTAINERS = 3000;
const MAX_CELLS = 20_000;
/** Matching emphasis and brackets is quadratic within a paragraph, so the squares of their counts are summed. */
const MAX_INLINE_WORK = 2000 ** 2;
/** Each line that continues a paragraph looks back over the others, and over the lists and quotes around it. */
const MAX_LINE_WORK = 3000 ** 2;
const MAX_LINES = 10_000;
/** Lines that change the meaning of others, which remark settles by moving or searching all that it has read. */
const MAX_LOOK_BACKS = 400;

const CONTAINER = /[ \t]*(?:>|(?:[-+*]|\d{1,9}[.)]|\[\^[^\]\s]{1,999}\]:)(?=[ \t]|$))/y;
const LOOKS_BACK = /^[ \t>]*(?:[-=|:][-=|: \t]*$|\[[^\]]{1,999}\]:)/;
const ENDS_PARAGRAPH = /^[ \t]*$|^ {0,3}(?:[-+*] +\S|#{1,6} )/;
const INLINE_SIGN = /[*~[\]<`@]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu;

const parser = unified().use(remarkParse).use(remarkGfm).freeze();

/**
 * The one way into remark. Frontmatter is left out, and lines are those of the file.
 * remark can't be interrupted, so what would keep it busy is refused unread; `refused` completes "it …".
 */
export function parseProse(text: string): { tree: Root } | { refused: string } {
  if (Buffer.byteLength(text) > MAX_BYTES) return { refused: `is over the limit of ${MAX_BYTES / 1024} KiB for prose` };
  const body = text.replace(/^\ufeff/, "").replace(FRONTMATTER, (matter) => matter.replace(/[^\r\n]/g, " "));
  const refused = excessIn(bareLines(body));
  return refused ? { refused } : { tree: parser.parse(body) };
}

function excessIn(lines: readonly string[]): string | undefined {
  if (lines.length > MAX_LINES) return `has over ${MAX_LINES} lines`;
  if (lines.filter((line) => LOOKS_BACK.test(line)).length > MAX_LOOK_BACKS)
    return `has over ${MAX_LOOK_BACKS} underlined headings, rules, tables and link definitions`;
  const total = { containers: 0, cells: 0, lineWork: 0, inlineWork: 0 };
  let paragraph = { lines: 0, columns: 0, signs: 0 };
  let open: number[] = [];
  for (const [index, line] of lines.entries()) {
    const markers = markerEnds(line);
    const indent = widthOf(/^[ \t]*/.exec(line)?.[0] ?? "");
    if (markers.length > 0 || (indent === 0 && line !== "" && lines[index - 1] === ""))
      open = [...open.filter((end) => end < indent), ...markers];
    if (ENDS_PARAGRAPH.test(line)) paragraph = { lines: 0, columns: 0, signs: 0 };
    const before = paragraph.signs;
    paragraph.lines += 1;
    paragraph.signs += line.match(INLINE_SIGN)?.length ?? 0;
    // A short row is filled up to the width of its table.
    paragraph.columns = Math.max(paragraph.columns, line.split("|").length - 1);
    total.containers += markers.length;
    total.cells += paragraph.columns;
    total.lineWork += 2 * paragraph.lines * (1 + open.length);
    total.inlineWork += paragraph.signs ** 2 - before ** 2;

    const excess =
      (open.length > MAX_LIST_DEPTH && `is nested past the limit of ${MAX_LIST_DEPTH} levels`) ||
      (total.containers > MAX_CONTAINERS && `has over ${MAX_CONTAINERS} list items and quoted lines`) ||
      (total.cells > MAX_CELLS && `has over ${MAX_CELLS} table cells`) ||
      (total.lineWork > MAX_LINE_WORK && "has paragraphs of too many lines") ||
      (total.inlineWork > MAX_INLINE_WORK && "has paragraphs with too much inline markup");
    if (excess) return `${excess} by line ${index + 1}`;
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
