import { writeMarkdown, writeTitle } from "../../base/markdown/escape.js";
import { headingKey, outline } from "../../base/markdown/outline.js";
import { bareLines, spliceLines, splitLines, trimBlankEnd } from "../../base/text/lines.js";
import { clip, oneLine } from "../../base/text/text.js";
import { slug } from "../../spec/lifecycle/spec-id.js";

/** CONTEXT.md with one more term, at the end of its glossary. `Term: meaning` gets the term in bold. */
export function withTerm(context: string, text: string): string {
  const lines = splitLines(context || "# Context\n");
  const [, term, meaning] = /^([^:*\n]{1,80}):\s+(.+)$/s.exec(text) ?? [];
  const item = term && meaning ? `- **${writeMarkdown(term)}**: ${writeMarkdown(meaning)}` : `- ${writeMarkdown(text)}`;
  const headings = outline(lines.join("")).blocks.filter(({ kind }) => kind === "heading");
  const glossary = headings.find((heading) => /^(terms|glossary|language|vocabulary)$/.test(headingKey(heading.text)));
  const next = glossary && headings.find(({ start, level }) => start > glossary.start && level <= glossary.level);
  const at = trimBlankEnd(lines, 0, next?.start ?? lines.length);
  const followsItem = /^\s*[-*+] /.test(lines[at - 1] ?? "");
  spliceLines(lines, at, at, glossary ? [...(followsItem ? [] : [""]), item] : ["", "## Terms", "", item]);
  return lines.join("");
}

function titleOf(text: string): string {
  return clip(oneLine(text.trim().split(/[\r\n]|[.:;] /)[0] ?? ""), 100);
}

export function recordName(text: string): string {
  return slug(titleOf(text));
}

/** A file of its own for a decision or a rejected idea. */
export function recordText(text: string, facts: Readonly<Record<string, string>>, prefix = ""): string {
  const body = bareLines(text.trim().replace(/\n\s*\n/g, "\n\n")).map(writeMarkdown);
  const factLines = Object.entries(facts).map(([name, value]) => `- ${name}: ${writeMarkdown(value)}`);
  return [`# ${prefix}${writeTitle(titleOf(text))}`, "", ...factLines, "", ...body, ""].join("\n");
}
