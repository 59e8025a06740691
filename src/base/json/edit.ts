import { getNodeValue, type Node, type ParseError, parseTree, printParseErrorCode } from "jsonc-parser";
import { endingOf, firstEnding, lineAt, splice, splitLines } from "../text/lines.js";
import { layOutJson } from "./layout.js";

// jsonc-parser finds the places. Its own `modify` is not used: it formats the lines around an edit
// again, and drops the comments beside what it removes.

export type JsonPath = readonly (string | number)[];

/** Why a text is not a JSON object. Comments are allowed. */
export function jsonSyntaxFinding(text: string): { line: number; message: string } | undefined {
  const errors: ParseError[] = [];
  const tree = parseTree(text, errors);
  const [first] = errors;
  if (!first) return tree?.type === "object" ? undefined : { line: 1, message: "it is not a JSON object" };
  const cause = printParseErrorCode(first.error).replace(/\B[A-Z]/g, " $&");
  return { line: lineAt(text, first.offset), message: `it is not valid JSON (${cause.toLowerCase()})` };
}

export function valueAt(text: string, path: JsonPath): unknown {
  const node = find(text, path);
  return node && getNodeValue(node);
}

/** True for an object or a list with nothing in it, not even a comment. */
export function isBare(text: string, path: JsonPath): boolean {
  const node = find(text, path);
  return node !== undefined && /^[[{]\s*[\]}]$/.test(text.slice(node.offset, endOf(node)));
}

export function replaceString(text: string, path: JsonPath, value: string): string {
  const node = existing(text, path);
  return splice(text, node.offset, endOf(node), JSON.stringify(value));
}

/** Adds a last member to an object, under `key`, or to a list. It is laid out as its neighbours are. */
export function appendMember(text: string, path: JsonPath, key: string | undefined, value: unknown): string {
  const container = existing(text, path);
  const last = container.children?.at(-1);
  const close = endOf(container) - 1;
  const label = key === undefined ? "" : `${JSON.stringify(key)}: `;
  if (last && !/[\r\n]/.test(text.slice(container.offset, close)))
    return splice(text, endOf(last), endOf(last), `, ${label}${JSON.stringify(value)}`);

  const ending = firstEnding(text);
  const unit = /^[ \t]+(?=")/m.exec(text)?.[0] ?? "  ";
  const outer = indentAt(text, container.offset);
  const indent = last ? indentAt(text, last.offset) : outer + unit;
  const member = `\n${indent}${label}${layOutJson(value, { unit, indent, beside: label })}`.replaceAll("\n", ending);
  if (isBare(text, path)) return splice(text, container.offset + 1, close, member + ending + outer);
  // After any comments, so that each stays with the line that it explains.
  const end = text.slice(0, close).trimEnd().length;
  const at = end + (/^[ \t]*(?=[\r\n])/.exec(text.slice(end, close))?.[0].length ?? 0);
  const added = splice(text, at, at, member);
  return last ? splice(added, endOf(last), endOf(last), ",") : added;
}

/** Undoes `appendMember`: takes out the member, one comma and the space before it, and no comment around it. */
export function removeMember(text: string, path: JsonPath): string {
  const value = existing(text, path);
  const member = value.parent?.type === "property" ? value.parent : value;
  const siblings = member.parent?.children ?? [];
  const index = siblings.indexOf(member);
  const [previous, next] = [siblings[index - 1], siblings[index + 1]];

  const commaOwner = next ? member : previous;
  const comma = commaOwner ? [commaAfter(text, commaOwner)] : [];
  const cuts = [withSpace(text, member), ...comma.map((at) => [at, at + 1] as const)].sort(([a], [b]) => b - a);
  const edited = cuts.reduce((rest, [start, end]) => splice(rest, start, end, ""), text);
  return closeUp(edited, path.slice(0, -1));
}

/** A member with the line break and indentation before it, unless that would pull what follows into a comment. */
function withSpace(text: string, member: Node): readonly [number, number] {
  let start = member.offset;
  while (/[ \t]/.test(text.charAt(start - 1))) start--;
  const line = splitLines(text.slice(0, start)).at(-1) ?? "";
  const restOfLine = /^[ \t]*(?=,?[\r\n])/.exec(text.slice(endOf(member)))?.[0];
  if (restOfLine === undefined && line.includes("//") && endingOf(line)) return [start, endOf(member)];
  return [start - endingOf(line).length, endOf(member) + (restOfLine?.length ?? 0)];
}

function closeUp(text: string, path: JsonPath): string {
  const node = existing(text, path);
  return isBare(text, path) ? splice(text, node.offset + 1, endOf(node) - 1, "") : text;
}

function commaAfter(text: string, node: Node): number {
  const gap = /(?:\s|\/\/[^\r\n]*|\/\*[\s\S]*?\*\/)*/y;
  gap.lastIndex = endOf(node);
  gap.test(text);
  return gap.lastIndex;
}

/** Of two equal keys the last counts, as it does for `JSON.parse`. */
function find(text: string, path: JsonPath): Node | undefined {
  let node = parseTree(text);
  for (const step of path) {
    if (typeof step === "number") node = node?.type === "array" ? node.children?.[step] : undefined;
    else if (node?.type !== "object") return undefined;
    else node = node.children?.findLast(({ children }) => children?.[0]?.value === step)?.children?.[1];
  }
  return node;
}

function existing(text: string, path: JsonPath): Node {
  const node = find(text, path);
  if (!node) throw new Error(`there is nothing at ${path.join(".")}`);
  return node;
}

function endOf({ offset, length }: Node): number {
  return offset + length;
}

function indentAt(text: string, offset: number): string {
  const start = Math.max(text.lastIndexOf("\n", offset), text.lastIndexOf("\r", offset)) + 1;
  return /^[ \t]*/.exec(text.slice(start, offset))?.[0] ?? "";
}
