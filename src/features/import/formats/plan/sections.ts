import { type Block, outline } from "../../../../base/markdown/outline.js";
import { plainText } from "../../../../spec/requirements/statements.js";

/** A block of a plan, with the words that it stands under. */
export interface Part {
  block: Block;
  /** Its text without markup, emoji and leading signs. */
  words: string;
  /** The headings above it, outermost first. */
  headings: Part[];
  /** For an item: the line that leads in to its list, or the item that holds it. */
  leadIn: Part | undefined;
}

export function partsOf(text: string): Part[] {
  const parts = new Map<Block, Part>();
  let headings: Part[] = [];
  let paragraph: Part | undefined;
  for (const block of outline(text).blocks) {
    if (block.kind === "heading") headings = headings.filter((above) => above.block.level < block.level);
    const words = plainText(block.text.slice(0, 600)).replace(/^[^\p{L}\p{N}]+/u, "");
    const leadIn = block.parent ? parts.get(block.parent) : block.kind === "item" ? paragraph : undefined;
    const part = { block, words, headings, leadIn };
    parts.set(block, part);
    if (block.kind === "heading") headings = [...headings, part];
    if (block.kind !== "item" && !block.parent) paragraph = block.kind === "paragraph" ? part : undefined;
  }
  return [...parts.values()];
}

/** A title without its number, its remark in brackets and its colon. */
export function titleOf({ words }: Part): string {
  const line = words.split("\n").at(-1) ?? "";
  return line.replace(/^[\d.)\s]+|\s*[(（].*|[^\p{L}\p{N}]+$/gu, "");
}

/** What a part stands under, nearest first: lead-ins, and then headings. */
export function above({ leadIn, headings }: Part): Part[] {
  return leadIn ? [leadIn, ...above(leadIn)] : headings.toReversed();
}
