import { type Block, headingKey, outline } from "../../base/markdown/outline.js";
import { splitLines, withLineFeeds } from "../../base/text/lines.js";
import { fingerprint } from "../../base/text/text.js";
import type { ParsedHandoff } from "../schema/shapes.js";
import { isEmptyItem, readItems } from "./items.js";
import { addedHashes, type Marker, readMarker, vouchesForAll, withoutMarker } from "./marker.js";
import { OCCASIONAL_SECTIONS, SECTIONS, type SectionName } from "./section-names.js";

export interface Section {
  /** 0-based lines: the heading, the first of the body, and the first after it. */
  start: number;
  body: number;
  end: number;
  /** Its bullets and paragraphs, without comments. */
  items: string[];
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

/** `written` is the hash that meta.json holds of it. */
export function readHandoff(text: string, written?: string): HandoffDocument {
  return written !== undefined && written === fingerprint(text) && vouchesForAll(text)
    ? new UntouchedHandoff(text)
    : { text, untouched: false, ...readStructure(text) };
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
  const ours = addedHashes(status);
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

export function bodyOf({ lines }: HandoffDocument, { body, end }: Section): string {
  return withoutMarker(withLineFeeds(lines.slice(body, end).join(""))).trim();
}

/** The form that schemas/handoff.schema.json describes. */
export function parsedHandoff({ sections }: HandoffDocument): ParsedHandoff {
  return {
    sections: Object.fromEntries([...sections].map(([name, { start, items }]) => [name, { line: start + 1, items }])),
  };
}
