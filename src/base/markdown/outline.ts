import type Token from "markdown-it/lib/token.mjs";
import { withLineFeeds } from "../text/lines.js";
import { withPlainSpaces } from "../text/text.js";
import { blockTokens } from "./block-tokens.js";

/** A heading, a list item or a further paragraph, outside code, comments, quotes and frontmatter. */
export interface Block {
  kind: "heading" | "item" | "paragraph";
  /** Its own text: for an item, the first paragraph. */
  text: string;
  /** 0-based lines: `start` to `end` is the whole block, `line` to `textEnd` its text. */
  start: number;
  end: number;
  line: number;
  textEnd: number;
  /** A heading's level; 0 for the others. */
  level: number;
  /** The list item that holds it. */
  parent: Block | undefined;
}

/** A form that can hide the lines after it. */
export interface MarkupFinding {
  rule: "unclosed_fence" | "unclosed_comment" | "wrapped_in_fence" | "doubled_box" | "escaped_box" | "uncounted_box";
  /** 1-based. */
  line: number;
}

/** Text that holds no block, though its writer may not know: a quote, or code that is only indented. */
export interface Aside {
  kind: "quote" | "indented";
  text: string;
  /** 0-based. */
  start: number;
}

export interface Outline {
  blocks: Block[];
  asides: Aside[];
  findings: MarkupFinding[];
  /** The 0-based line ranges of closed code fences. */
  fences: [number, number][];
}

export const FRONTMATTER = /^(---|\+\+\+)[ \t]*\r?\n(?:[\s\S]*?\n)?(?:\1|\.\.\.)[ \t]*(?:\r?\n|$)/;

export function outline(text: string): Outline {
  const source = withLineFeeds(withPlainSpaces(text)).replace(FRONTMATTER, (matter) => matter.replace(/[^\n]+/g, ""));
  const tokens = blockTokens(source);
  const result = collect(tokens);
  const [first] = tokens;
  if (
    first?.type === "fence" &&
    result.findings.length === 0 &&
    (tokens.length === 1 || /^(md|markdown)$/i.test(first.info))
  ) {
    result.findings.push({ rule: "wrapped_in_fence", line: (first.map?.[0] ?? 0) + 1 });
  }
  return result;
}

function collect(tokens: readonly Token[]): Outline {
  const result: Outline = { blocks: [], asides: [], findings: [], fences: [] };
  const items: Block[] = [];
  let quotes = 0;
  tokens.forEach((token, index) => {
    const start = token.map?.[0] ?? 0;
    const end = token.map?.[1] ?? 0;
    if (token.type.startsWith("blockquote_")) quotes += token.nesting;
    if (token.type === (quotes > 0 ? "inline" : "code_block"))
      result.asides.push({ kind: quotes > 0 ? "quote" : "indented", text: token.content, start });
    if (quotes > 0) return;
    const parent = items.at(-1);
    if (token.type === "list_item_open") {
      const item: Block = { kind: "item", text: "", start, end, line: start, textEnd: start + 1, level: 0, parent };
      items.push(item);
      result.blocks.push(item);
    } else if (token.type === "list_item_close") {
      items.pop();
    } else if (token.type === "inline") {
      const opener = tokens[index - 1]?.type === "heading_open" ? tokens[index - 1] : undefined;
      const level = Number(opener?.tag[1] ?? 0);
      if (parent && tokens[index - (opener ? 2 : 1)]?.type === "list_item_open") {
        parent.text = token.content;
        parent.line = start;
        parent.textEnd = end;
      } else {
        const kind = level > 0 ? "heading" : "paragraph";
        result.blocks.push({
          kind,
          text: token.content,
          start,
          end: opener?.map?.[1] ?? end,
          line: start,
          textEnd: end,
          level,
          parent,
        });
      }
    } else if (token.type === "fence") {
      const inner = token.content.split("\n").length - (/\n$|^$/.test(token.content) ? 1 : 0);
      if (inner === end - start - 2) result.fences.push([start, end]);
      else result.findings.push({ rule: "unclosed_fence", line: start + 1 });
    } else if (token.type === "html_block" && !/-->|<\/pre>/i.test(token.content)) {
      result.findings.push({ rule: "unclosed_comment", line: start + 1 });
    }
  });
  return result;
}

/** A heading's text in the form in which headings are compared. */
export function headingKey(text: string): string {
  return text
    .replace(/[*_`:]/g, "")
    .replace(/\s+/g, " ")
    .trim()
    .toLowerCase();
}
