/** What stands before the text of a heading, a list item or a paragraph. */
export const BLOCK_LEAD = /^[^\S\r\n]*(?:(?:[-*+]|\d{1,9}[.)])[^\S\r\n]+)*(?:#{1,6}[^\S\r\n]+)?/;

const BOXED = new RegExp(String.raw`(${BLOCK_LEAD.source})\[[ xX-]?\]`, "gm");

/** The same text however far the work has come. */
export function withOpenBoxes(text: string): string {
  return text.replace(BOXED, "$1[ ]");
}
