import ParserBlock from "markdown-it/lib/parser_block.mjs";
import htmlBlock from "markdown-it/lib/rules_block/html_block.mjs";
import StateBlock from "markdown-it/lib/rules_block/state_block.mjs";
import type Token from "markdown-it/lib/token.mjs";
import { limitError, MAX_LIST_DEPTH } from "../errors/limits.js";

const blankToken = (type: string, tag: string, nesting: number): Token =>
  ({ type, tag, nesting, map: null, content: "", info: "", markup: "", children: null }) as Token;
const UNREAD = new Set([
  "paragraph_open",
  "paragraph_close",
  "heading_close",
  "bullet_list_open",
  "bullet_list_close",
  "ordered_list_open",
  "ordered_list_close",
]);
const [SCRATCH, ITEM_CLOSE] = [blankToken("", "", 0), blankToken("list_item_close", "", -1)];

/** Keeps only the tokens that the outline reads. The rest would take most of the memory of a long list. */
class LeanState extends StateBlock {
  override push(type: string, tag: string, nesting: Token["nesting"]): Token {
    this.level += nesting;
    if (UNREAD.has(type)) return SCRATCH;
    const token = type === ITEM_CLOSE.type ? ITEM_CLOSE : blankToken(type, tag, nesting);
    this.tokens.push(token);
    return token;
  }
}

const parser = new ParserBlock();
parser.State = LeanState;
parser.ruler.disable(["table", "reference"]);
// A task under `<details>` is still a task: only comments and preformatted text hide one.
parser.ruler.at(
  "html_block",
  (state, line, end, silent) => {
    const start = (state.bMarks[line] ?? 0) + (state.tShift[line] ?? 0);
    return (
      state.src[start] === "<" &&
      /^<(!--|pre\b)/i.test(state.src.slice(start, start + 5)) &&
      htmlBlock(state, line, end, silent)
    );
  },
  { alt: ["paragraph", "blockquote"] },
);
// markdown-it silently drops what is too deep. A list takes two of its levels.
parser.ruler.before("code", "depth", (state, line) => {
  if (state.level <= 2 * MAX_LIST_DEPTH) return false;
  throw limitError(`line ${line + 1} is nested past the limit of ${MAX_LIST_DEPTH} levels`, "flatten the list");
});
// The block rules read nothing else of a parser, and a whole one takes far longer to load.
const host = { block: parser, options: { html: true, maxNesting: Number.POSITIVE_INFINITY } } as unknown as Parameters<
  ParserBlock["parse"]
>[1];

/** markdown-it's block tokens for a text whose lines end in LF. Refuses lists that are nested past the limit. */
export function blockTokens(source: string): Token[] {
  if (source.length > LARGE) refuseDeepListEarly(source);
  const tokens: Token[] = [];
  parser.parse(source, host, {}, tokens);
  return tokens;
}

const LARGE = 256 * 1024;
const DEEP_LINE = /^(?: {64}|\t{32}|(?:[ \t]{0,4}(?:>|[-*+] |\d{1,9}[.)] )){33})/m;

/** Parses a suspect list alone, so that a refusal does not wait for all the megabytes above it. */
function refuseDeepListEarly(source: string): void {
  const deep = DEEP_LINE.exec(source)?.index;
  if (deep === undefined) return;
  let start = deep;
  while (start > 0 && /\s/.test(source[start] ?? "")) start = start < 2 ? 0 : source.lastIndexOf("\n", start - 2) + 1;
  const above = source.slice(0, start);
  const mayBeHidden =
    (above.match(/^ *(```|~~~)/gm)?.length ?? 0) % 2 === 1 || above.lastIndexOf("<!--") > above.lastIndexOf("-->");
  if (!mayBeHidden) parser.parse(above.replace(/[^\n]+/g, "") + source.slice(start, deep + 4096), host, {}, []);
}
