import type { Nodes, Root } from "mdast";
import { toString as textIn } from "mdast-util-to-string";
import { SKIP, visit } from "unist-util-visit";
import { lineOf, type Mention, matchesIn, sectionsOf, type Traces } from "./rule.js";

const NUMBER = String.raw`\d{1,4}(?:\.\d{1,3}){0,3}[a-z]?`;
const ID = String.raw`(?:([A-Z]{1,4})-?)?(${NUMBER})(?![\dA-Za-z]|\.\d)`;
const REQUIREMENT_WORD =
  "requirements?|req\\.?|需求|要件|要求|요구 ?사항|requisitos?|anforderung(?:en)?|exigences?|требовани[ея]";

const ANY_REQUIREMENT_WORD = new RegExp(REQUIREMENT_WORD, "iu");
const NAMED_HEADING = new RegExp(`^[^\\p{L}\\p{N}]*(?:${REQUIREMENT_WORD})[\\s#-]*(${NUMBER})`, "iu");
/** Any one word before the number, for the languages that are not listed. */
const NUMBERED_HEADING = new RegExp(
  `^(?!(?:phase|step|story|session|option)\\b)(?:\\p{L}+\\s)?(${NUMBER})(?:[.:：\\s]|$)`,
  "iu",
);
const LEADING_ID = new RegExp(`^\\s*\\[?${ID}`, "g");
const CITATION_LIST = new RegExp(`(?:${REQUIREMENT_WORD})(?:\\s*[:：]| ?(?=\\d))(.*)`, "giu");
const CITED = new RegExp(String.raw`(?<![\w.#/-])${ID}(?:\s*(?:[-–—~〜]|\.{2,3}|to|through)\s*${ID})?`, "g");

const MAX_CITATION_LENGTH = 200;

function mention(prefix: string | undefined, number: string, line: number, label: string): Mention {
  const family = prefix === undefined || /^R(?:EQ)?$/.test(prefix) ? "" : prefix;
  return { family, key: `${family}-${number.replace(/\b0+(?=\d)/g, "")}`, label, line };
}

export function readTraces(requirements: Root, tasks: Root): Traces {
  const mentions = [...numberedRequirements(requirements), ...labelledRequirements(requirements)];
  // The first place that gives an id defines it.
  const defined = new Map(mentions.sort((a, b) => b.line - a.line).map((each) => [each.key, each]));
  return { defined: new Map([...defined].reverse()), ...citationsIn(tasks) };
}

/** Kiro's `### Requirement 1`, whose second acceptance criterion is `1.2`. */
function numberedRequirements(tree: Root): Mention[] {
  const sections = sectionsOf(tree);
  const pattern = sections.some(({ title }) => NAMED_HEADING.test(title)) ? NAMED_HEADING : NUMBERED_HEADING;
  return sections.flatMap(({ heading, title, content }) => {
    const [label, prefix, id] = new RegExp(LEADING_ID.source).exec(title) ?? [];
    const number = prefix ? id : pattern.exec(title)?.[1];
    if (!number) return [];
    const own = mention(prefix, number, lineOf(heading), prefix ? (label ?? "") : number);
    let count = 0;
    const criteria = content
      .flatMap((node) => (node.type === "list" && node.ordered ? node.children : []))
      .map((item) => mention(prefix, `${number}.${++count}`, lineOf(item), `${own.label}.${count}`));
    return [own, ...criteria];
  });
}

/** `**FR-001**: …`, `| FR-2 | …` and `1.1 WHEN …` */
function labelledRequirements(tree: Root): Mention[] {
  return blocksOf(tree).flatMap((node) =>
    matchesIn(node, textIn(node), LEADING_ID).flatMap(({ match: [label, prefix, number = ""], line }) =>
      prefix || (node.type === "paragraph" && number.includes("."))
        ? mention(prefix, number, line, label.replace(/^\s*\[?/, ""))
        : [],
    ),
  );
}

function citationsIn(tree: Root): Pick<Traces, "cited" | "ranges"> {
  const found: Pick<Traces, "cited" | "ranges"> = { cited: [], ranges: [] };
  const cite = ([text, prefix, number = "", lastPrefix, lastNumber]: RegExpExecArray, line: number): void => {
    const first = mention(
      prefix,
      number,
      line,
      lastNumber ? text.slice(0, text.indexOf(number) + number.length) : text,
    );
    found.cited.push(first);
    if (!lastNumber) return;
    const last = mention(lastPrefix ?? prefix, lastNumber, line, first.label.replace(number, lastNumber));
    // In `1.2-4` the end is short for 1.4.
    if (number.includes(".") && !lastNumber.includes(".")) last.key = first.key.replace(/\d+$/, lastNumber);
    found.cited.push(last);
    found.ranges.push([first, last]);
  };
  for (const node of blocksOf(tree)) {
    // A long list of citations wraps.
    const text = textIn(node).replace(/,[ \t]*\r?\n([^\n]*)/g, ", $1\n");
    for (const { match, line } of matchesIn(node, text, CITATION_LIST)) {
      // Remarks and sentences after the list hold numbers of other kinds.
      const list = (match[1] ?? "").replace(/[(（][^()（）]*[)）]/g, "");
      for (const part of list.split(/[,;、，]|\sand\s/).map((each) => each.slice(0, MAX_CITATION_LENGTH)))
        for (const each of part.matchAll(CITED)) if (isCitation(each, part)) cite(each, line);
    }
    // Spec Kit cites `FR-001` anywhere in a task.
    for (const { match, line } of matchesIn(node, textIn(node).replace(/(?<=\d)\/(?=[A-Z]+-)/g, " "), CITED))
      if (/^[A-Z]{2,4}-/.test(match[0])) cite(match, line);
  }
  return found;
}

/** `3` cites by itself, and not in `Node 18 or later`. */
function isCitation([text, prefix, number = ""]: RegExpExecArray, part: string): boolean {
  const rest = part.replace(text, "").replace(ANY_REQUIREMENT_WORD, "");
  return prefix !== undefined || !/\p{L}/u.test(rest) || (number.includes(".") && part.trim().startsWith(text));
}

/** The nodes that hold running text, outside quotes. */
function blocksOf(tree: Root): Nodes[] {
  const blocks: Nodes[] = [];
  visit(tree, (node) => {
    const isText = node.type === "paragraph" || node.type === "heading" || node.type === "tableCell";
    if (isText) blocks.push(node);
    return isText || node.type === "blockquote" ? SKIP : undefined;
  });
  return blocks;
}
