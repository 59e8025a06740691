import { bareLines } from "../../base/text/lines.js";
import { clip } from "../../base/text/text.js";
import { describeEvent } from "../../spec/journal/event-list.js";
import type { JournalEvent } from "../../spec/schema/shapes.js";
import type { Passage } from "./ranking.js";

const OPENS_PASSAGE = /^\s*(?:[-*+]\s|\d+[.)]\s|#{1,6}\s|\||```|~~~)/;
const EMPTY = /^\s*(?:- (?:\w+: )?None\s*)?$/;
/** specctl.py keeps its history only in handoff.md, in lines like these. */
const ATTEMPT = /^\s*- (?:failure|cause|correction):/;
const MAX_LINES = 8;

/**
 * A document's paragraphs, items, rows and headings. It goes by lines, so that no document is too deep to search.
 * Comments that begin a line are left out: they are the guidance of templates, and the same in every spec.
 */
export function documentPassages(text: string): Passage[] {
  const passages: Passage[] = [];
  let open: Passage | undefined;
  let topic: Passage["kind"] = "text";
  for (const [index, content] of withoutComments(bareLines(text)).entries()) {
    const isHeading = /^#{1,6}\s/.test(content);
    if (isHeading) topic = topicOf(content);
    if (EMPTY.test(content)) {
      open = undefined;
    } else if (open && open.kind !== "heading" && index + 1 - open.line < MAX_LINES && !OPENS_PASSAGE.test(content)) {
      open.text += `\n${content}`;
    } else {
      open = {
        text: content,
        line: index + 1,
        kind: isHeading ? "heading" : ATTEMPT.test(content) ? "attempt" : topic,
      };
      passages.push(open);
    }
  }
  return passages;
}

function topicOf(heading: string): Passage["kind"] {
  if (/failed attempts/i.test(heading)) return "attempt";
  return /(?<!open (?:\w+ )?)\bdecisions\b|\bdecision(?: \d+)?(?::|$)/i.test(heading) ? "decision" : "text";
}

function withoutComments(lines: readonly string[]): string[] {
  const lastEnd = lines.findLastIndex((line) => line.includes("-->"));
  let isInside = false;
  return lines.map((line, index) => {
    isInside ||= index <= lastEnd && line.trimStart().startsWith("<!--");
    if (!isInside) return line;
    const end = line.indexOf("-->");
    isInside = end < 0;
    return isInside ? "" : line.slice(end + "-->".length);
  });
}

/** An event's texts. A failure stays with its cause and its correction, since they answer one question. */
export function eventPassages(event: JournalEvent, line: number): Passage[] {
  const { details } = describeEvent(event);
  const attempt = details.filter((detail) => /^(?:failure|cause|correction):/.test(detail));
  const isPart = (detail: string): boolean =>
    attempt.includes(detail) || (attempt.length > 0 && detail.startsWith("task:"));
  const outputs = ("runs" in event ? (event.runs ?? []) : []).filter(({ exit_code }) => exit_code !== 0);
  const others = [
    ...details.filter((detail) => !isPart(detail)),
    ...outputs.map(({ output }) => `output: ${clip(output, 2000)}`),
  ];
  return [
    ...(attempt.length > 0 ? [{ line, text: details.filter(isPart).join(" | "), kind: "attempt" as const }] : []),
    ...others.map(
      (text): Passage => ({ line, text, kind: /^(?:decision|adr|out-of-scope):/.test(text) ? "decision" : "text" }),
    ),
  ];
}
