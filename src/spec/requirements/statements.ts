import { type Block, outline } from "../../base/markdown/outline.js";
import { bareLines } from "../../base/text/lines.js";

/** A heading, a paragraph, a list item or a row of a table. */
export interface Statement {
  kind: "heading" | "paragraph" | "item" | "row";
  /** As it is written, less its comments. */
  text: string;
  /** 1-based: its first line, and the last of all that is nested in it or stands under it. */
  line: number;
  lastLine: number;
  /** The headings that it stands under, outermost first. */
  headings: readonly Statement[];
  /** The item that holds it. */
  parent: Statement | undefined;
  /** For an item of a numbered list, the number that is written. */
  number: string | undefined;
  /** For a row, the heads of its table. */
  columns?: string[];
}

/** The running text of a document, in order. It takes linear time, so the brief can afford it. */
export function statementsOf(document: string): Statement[] {
  const lines = bareLines(document);
  const statements: Statement[] = [];
  const made = new Map<Block | undefined, Statement>();
  const open: { level: number; heading: Statement }[] = [];
  let headings: Statement[] = [];
  for (const block of outline(document).blocks) {
    const statement: Statement = {
      kind: block.kind,
      text: withoutComments(block.text),
      line: block.line + 1,
      lastLine: block.kind === "heading" ? lines.length : block.end,
      headings,
      parent: made.get(block.parent),
      number: block.kind === "item" ? /^\s*(\d+)/.exec(lines[block.start] ?? "")?.[1] : undefined,
    };
    if (block.kind === "heading") {
      for (let top = open.at(-1); top && top.level >= block.level; top = open.at(-1)) {
        top.heading.lastLine = block.start;
        open.pop();
      }
      statement.headings = open.map(({ heading }) => heading);
      open.push({ level: block.level, heading: statement });
      headings = [...statement.headings, statement];
    }
    made.set(block, statement);
    for (const each of rowsOf(statement)) statements.push(each);
  }
  return statements;
}

/** Lines stay where they were. */
function withoutComments(text: string): string {
  return text.replace(/<!--[\s\S]*?(?:-->|$)/g, (comment) => comment.replace(/[^\n]+/g, ""));
}

const TABLE_RULE = /^(?=.*\|)(?=.*-)[-|: \t]+$/;

/** The outline reads a table as a paragraph. */
function rowsOf(statement: Statement): Statement[] {
  const lines = statement.text.includes("|") ? statement.text.split("\n") : [];
  const header = lines.findIndex((line) => TABLE_RULE.test(line)) - 1;
  if (header < 0) return [statement];
  const inner = (row = ""): string => row.replace(/^\s*\|\s*|\|\s*$/g, "");
  const columns = inner(lines[header])
    .split("|")
    .map((cell) => cell.trim());
  const rows = lines.slice(header + 2).map((row, index): Statement => {
    const line = statement.line + header + 2 + index;
    return { ...statement, kind: "row", text: inner(row), columns, line, lastLine: line };
  });
  return header > 0 ? [{ ...statement, text: lines.slice(0, header).join("\n") }, ...rows] : rows;
}

/** The letters of the common scripts. Compiling `\p{L}` would cost every command milliseconds. */
export const LETTERS = "A-Za-z\\u00c0-\\u1fff\\u3040-\\ud7ff";
const MARKUP = new RegExp(`\\\\(?=[!-/:-@[-\`{-~])|[*\`]|(?<![\\d${LETTERS}])_{1,3}|_{1,3}(?![\\d${LETTERS}])`, "g");

/** A text without emphasis, code marks, escapes or the targets of links. Its lines stay. */
export function plainText(text: string): string {
  return text.replace(/\[([^[\]\n]{0,300})\]\([^()\s]{0,500}\)/g, "$1").replace(MARKUP, "");
}
