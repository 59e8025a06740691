import { type Block, headingKey, outline } from "../../base/markdown/outline.js";
import { bareLines, splitLines, withLineFeeds } from "../../base/text/lines.js";
import { meansNone } from "../../base/text/none.js";
import { fingerprint, firstPlainForm, unique, withBareUrls, withoutFormatting } from "../../base/text/text.js";
import type { ParsedHandoff } from "../schema/shapes.js";
import { isPlaceholder } from "../tasks/syntax.js";

/** Those that a valid file has. */
export const REQUIRED_SECTIONS = [
  "Current Status",
  "Checkpoint Type",
  "Completed This Round",
  "Current Blockers",
  "Failed Attempts And Corrections",
  "Next Exact Action",
  "Evidence",
  "Resume Order",
  "Notes For Next Session",
] as const;
/** These are added only once they have something to say. */
export const OCCASIONAL_SECTIONS = ["Goal And Limits", "Standing Rules", "Task At Hand", "Waiting For Others"] as const;
/** In the order of the marker's hashes, which stored files depend on. */
const USUAL_SECTIONS = [...REQUIRED_SECTIONS, "Decisions", "Checkpoint History"] as const;
const SECTIONS = [...USUAL_SECTIONS, ...OCCASIONAL_SECTIONS] as const;
export type SectionName = (typeof SECTIONS)[number];

/** The sections that specctl never changes. */
export const PEOPLES_SECTIONS: readonly SectionName[] = ["Resume Order", "Notes For Next Session"];

export interface Section {
  /** 0-based lines: the heading, the first of the body, and the first after it. */
  start: number;
  body: number;
  end: number;
  /** Its bullets and paragraphs, without comments. */
  items: string[];
}

/** What the tool last wrote: the event shown, and a hash of each section, to tell hand edits by. */
export interface Marker {
  event: string;
  hashes: Partial<Record<SectionName, string>>;
}

interface Structure {
  lines: string[];
  sections: Map<SectionName, Section>;
  marker: Marker | null;
  /** Further headings with a section's name, which are not read. Lines are 1-based. */
  repeats: { name: SectionName; line: number }[];
  /** What people wrote under headings of their own, and under the title. */
  others: { title: string; items: string[] }[];
}

export interface HandoffDocument extends Structure {
  text: string;
  /** It is exactly as the tool last wrote it. */
  untouched: boolean;
}

/** Most commands need nothing from an untouched handoff, so it is parsed only when asked. */
class UntouchedHandoff implements HandoffDocument {
  readonly untouched = true;
  private structure: Structure | undefined;

  constructor(readonly text: string) {}

  get lines(): Structure["lines"] {
    return this.parsed().lines;
  }

  get sections(): Structure["sections"] {
    return this.parsed().sections;
  }

  get marker(): Structure["marker"] {
    return this.parsed().marker;
  }

  get repeats(): Structure["repeats"] {
    return this.parsed().repeats;
  }

  get others(): Structure["others"] {
    return this.parsed().others;
  }

  private parsed(): Structure {
    this.structure ??= readStructure(this.text);
    return this.structure;
  }
}

const BY_KEY = new Map(SECTIONS.map((name) => [headingKey(name), name]));
const MARKER = /^[ \t]*<!--\s+specctl\s+event=([\w-]+)\s+wrote=([\w.]*)\s+-->/m;
/** The hashes of the occasional sections have a line of their own, which releases that don't know them keep. */
const SECOND_MARKER = /^[ \t]*<!--\s+specctl\s+at=([\w-]+)\s+added=([\w.]*)\s+-->/m;
const COMMENT = /^[ \t]*<!--(?:(?!<!--)[\s\S])*?-->/gm;

/** `written` is the hash that meta.json holds of it. */
export function readHandoff(text: string, written?: string): HandoffDocument {
  return written !== undefined && written === fingerprint(text) && vouchesForAll(text)
    ? new UntouchedHandoff(text)
    : { text, untouched: false, ...readStructure(text) };
}

/** An earlier release takes the occasional sections for a person's, and so says nothing of edits in them. */
function vouchesForAll(text: string): boolean {
  const event = SECOND_MARKER.exec(text)?.[1];
  return event ? event === MARKER.exec(text)?.[1] : !/^#+ .*standing rules/im.test(text);
}

function readStructure(text: string): Structure {
  const lines = splitLines(text);
  const sections = new Map<SectionName, Section>();
  const repeats: Structure["repeats"] = [];
  const others: Structure["others"] = [];
  const headings = sectionHeadings(lines, text);
  headings.forEach(({ text: title, level, start, end: body }, index) => {
    const name = BY_KEY.get(headingKey(title));
    const end = headings[index + 1]?.start ?? lines.length;
    const isProse = !name || name === "Standing Rules" || name === "Notes For Next Session";
    const items = readItems(lines.slice(body, end).join(""), isProse);
    if (name && sections.has(name)) repeats.push({ name, line: start + 1 });
    if (name && !sections.has(name)) sections.set(name, { start, body, end, items });
    else others.push({ title: index === 0 && level === 1 ? "" : title, items });
  });
  // Only in its own section: elsewhere the same words are someone's text.
  const { body = 0, end = 0 } = sections.get("Current Status") ?? {};
  const status = lines.slice(body, end).join("");
  const ours = SECOND_MARKER.exec(status)?.[2]?.split(".") ?? [];
  // A section that a person gave one of these names stays theirs. Only their rules mean the same as ours.
  for (const [index, name] of OCCASIONAL_SECTIONS.entries()) {
    const { items = [] } = sections.get(name) ?? {};
    if (ours[index] || name === "Standing Rules" || items.every(isEmptyItem)) continue;
    sections.delete(name);
    others.push({ title: name, items });
  }
  return { lines, sections, repeats, others, marker: readMarker(status) };
}

/** A fence or comment that someone left open must not swallow the sections below it. */
function sectionHeadings(lines: readonly string[], text: string): Block[] {
  const readable = [...lines];
  let parsed = outline(text);
  for (let round = 0; round < 8 && parsed.findings.length > 0; round++) {
    for (const { line } of parsed.findings) readable[line - 1] = "text\n";
    parsed = outline(readable.join(""));
  }
  return parsed.blocks.filter(({ kind, level, parent }) => kind === "heading" && level <= 2 && !parent);
}

/** With `keepLeadIns`, the items under one that ends in a colon each begin with it: alone, they can mean the opposite. */
export function readItems(body: string, keepLeadIns = false): string[] {
  const items: string[] = [];
  const depths: number[] = [];
  let continues = false;
  for (const raw of bareLines(body.replace(COMMENT, ""))) {
    const line = raw.trim();
    const bullet = /^(?:[-*+]|\d{1,9}[.)])(?:\s+|$)/.exec(line)?.[0];
    if (line === "" || /^([-*_])(?:\s*\1){2,}$/.test(line)) {
      continues = false;
      continue;
    }
    // A formatter may wrap a line before `#12`.
    const isHeading = /^#+(?:\s|$)/.test(line);
    if (continues && bullet === undefined && !isHeading) items[items.length - 1] += `\n${line}`;
    else depths[items.push(line.slice(bullet?.length ?? 0)) - 1] = bullet ? raw.search(/\S/) : -1;
    continues = !isHeading;
  }
  return (keepLeadIns ? withLeadIns(items, depths) : items).filter((item) => item !== "");
}

function withLeadIns(items: readonly string[], depths: readonly number[]): string[] {
  let leads: { text: string; depth: number }[] = [];
  return items.flatMap((item, index) => {
    const [depth = 0, next = -1] = [depths[index], depths[index + 1]];
    leads = leads.filter((lead) => lead.depth < depth);
    if (next <= depth || !/[:：][*_]*$/.test(item) || item.length > 200)
      return [...leads.map(({ text }) => text), item].join(" ");
    leads.push({ text: item, depth });
    return [];
  });
}

export function isEmptyItem(item: string): boolean {
  const value = item.replace(/^(failure|cause|correction):/i, "");
  return isPlaceholder(value) || meansNone(value);
}

/** A hash of a section's items. It is equal for two lists that differ only in formatting. */
export function sectionHash(items: readonly string[]): string {
  return fingerprint(withoutFormatting(items.join(" "))).slice(0, 6);
}

/** True where a stored hash is of these items, whether it was made as now or as in the first release. */
export function isHashOf(hash: string | undefined, items: readonly string[]): boolean {
  const text = items.join(" ");
  const isFirstHash = (form: string): boolean => fingerprint(firstPlainForm(form)).slice(0, 6) === hash;
  return hash === sectionHash(items) || isFirstHash(text) || isFirstHash(withBareUrls(text));
}

function readMarker(text: string): Marker | null {
  const [, event, wrote = ""] = MARKER.exec(text) ?? [];
  if (!event) return null;
  const hashesOf = (names: readonly SectionName[], list = ""): [SectionName, string | undefined][] =>
    names.map((name, index) => [name, list.split(".")[index] || undefined]);
  const added = SECOND_MARKER.exec(text)?.[2];
  return {
    event,
    hashes: Object.fromEntries([...hashesOf(USUAL_SECTIONS, wrote), ...hashesOf(OCCASIONAL_SECTIONS, added)]),
  };
}

export function markerLines({ event, hashes }: Marker): string[] {
  const list = (names: readonly SectionName[]): string => names.map((name) => hashes[name] ?? "").join(".");
  const second = OCCASIONAL_SECTIONS.some((name) => hashes[name])
    ? [`<!-- specctl at=${event} added=${list(OCCASIONAL_SECTIONS)} -->`]
    : [];
  return [`<!-- specctl event=${event} wrote=${list(USUAL_SECTIONS)} -->`, ...second];
}

/** The file once with each of its markers. There are two where someone settled a merge by keeping both sides. */
export function withEachMarker(text: string): string[] {
  const all = new RegExp(MARKER.source, "gm");
  const status = /^#+ +Current Status[\s\S]*?(?=^#+ (?!Current Status)|(?![\s\S]))/im.exec(text)?.[0] ?? "";
  return unique(status.match(all) ?? []).map((kept) => text.replace(all, (marker) => (marker === kept ? marker : "")));
}

export function hasBothSides(text: string): boolean {
  return text.indexOf("specctl event=") !== text.lastIndexOf("specctl event=") && withEachMarker(text).length > 1;
}

function withoutMarker(text: string): string {
  return text.replace(new RegExp(`${MARKER.source}|${SECOND_MARKER.source}`, "gm"), "");
}

export function bodyOf({ lines }: HandoffDocument, { body, end }: Section): string {
  return withoutMarker(withLineFeeds(lines.slice(body, end).join(""))).trim();
}

/** The form that schemas/handoff.schema.json describes. */
export function parsedHandoff({ sections }: HandoffDocument): ParsedHandoff {
  return {
    sections: Object.fromEntries([...sections].map(([name, { start, items }]) => [name, { line: start + 1, items }])),
  };
}

/** The lines of the comments among these, which outlive whatever replaces the text around them. */
export function commentsIn(lines: readonly string[]): string[] {
  return (withoutMarker(lines.join("")).match(COMMENT) ?? []).flatMap((comment) => bareLines(comment));
}
