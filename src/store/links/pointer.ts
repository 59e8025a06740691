import { posix } from "node:path";
import { orElse } from "../../base/errors/errors.js";
import { codeSpan } from "../../base/markdown/escape.js";
import { terminated } from "../../base/merge/units.js";

/*
 * A *linked* spec leaves its documents where another tool keeps them. Under each one's name its folder has a
 * *pointer*: a short markdown file whose first line names the document. A pointer is an ordinary file, so it
 * works on Windows, in a merge and at any commit. While the spec is archived, it also holds the document's last text.
 */

export const LINKABLE = ["tasks.md", "requirements.md", "design.md"] as const;
export type Linkable = (typeof LINKABLE)[number];

export interface Link {
  /** From the root. */
  target: string;
  /** The other tool had not yet written it. */
  isAwaited: boolean;
}

export interface Pointer extends Link {
  /** The document's text when the spec was archived. */
  kept: string | undefined;
  /** What someone has typed into the pointer, where nothing reads it. */
  typed: string;
}

const HEAD =
  /^<!-- specctl link(, once it exists)?: (.+?) -->\s*(?:This\s+document\s+is\s[\s\S]*?edit\s+it\s+there\.\s*)?/;
const KEPT = /<!-- specctl: as it was when the spec was archived -->(?:\r?\n){0,2}/;

export function readPointer(text: string): Pointer | undefined {
  const [head, awaited, written] = HEAD.exec(text) ?? [];
  if (head === undefined || written === undefined) return undefined;
  const { index = text.length, 0: marker = undefined } = KEPT.exec(text) ?? {};
  return {
    target: posix.normalize(orElse(written, () => String(JSON.parse(written))).replaceAll("\\", "/")),
    isAwaited: awaited !== undefined,
    kept: marker === undefined ? undefined : text.slice(index + marker.length),
    typed: text.slice(head.length, index).trim(),
  };
}

/** `folder` is the spec's, from the root. */
export function pointerText(folder: string, { target, isAwaited, kept, typed }: Link & Partial<Pointer>): string {
  const address = encodeURI(posix.relative(`/${folder}`, `/${target}`)).replace(
    /[()#?]/g,
    (sign) => `%${sign.charCodeAt(0).toString(16)}`,
  );
  const parts = [
    `<!-- specctl link${isAwaited ? ", once it exists" : ""}: ${JSON.stringify(target).replaceAll(">", "\\u003e")} -->`,
    `This document is [${codeSpan(target)}](${address}). Read and edit it there.`,
    ...(typed ? [typed] : []),
    ...(kept === undefined ? [] : ["<!-- specctl: as it was when the spec was archived -->"]),
  ];
  return `${parts.join("\n\n")}\n${kept ? `\n${terminated(kept)}` : ""}`;
}
