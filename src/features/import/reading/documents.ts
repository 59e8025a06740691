import { basename, join } from "node:path";
import { outline } from "../../../base/markdown/outline.js";
import { decode } from "../../../base/text/encoding.js";
import { bareLines } from "../../../base/text/lines.js";
import { realEntries } from "../../../base/text/none.js";
import { foldCase } from "../../../base/text/text.js";
import { joinLines } from "../../../spec/tasks/syntax.js";
import { LINKABLE } from "../../../store/links/pointer.js";
import { JOURNAL, PROSE_FILES } from "../../../store/read/read-spec.js";
import type { Reader } from "./reader.js";
import type { ForeignSpec } from "./source.js";

export type Documents = Map<string, Buffer>;

/** For each document of ours, the other tool's names for it, best first. */
export type Roles = Partial<Record<(typeof PROSE_FILES)[number] | "tasks.md", string[]>>;

const OUR_DOCUMENTS = ["tasks.md", ...PROSE_FILES] as const;
const OUR_NAMES: readonly string[] = [...OUR_DOCUMENTS, "meta.json", "handoff.md", JOURNAL];

/** A name as the folder spells it, which may be in another case. */
function nameIn(files: Documents, name: string): string | undefined {
  return files.has(name) ? name : [...files.keys()].find((each) => foldCase(each) === name);
}

export function textOf(files: Documents, name: string): string | undefined {
  const bytes = files.get(nameIn(files, name) ?? name);
  return bytes && decode(bytes).text;
}

function theirName(files: Documents, roles: Roles, ours: keyof Roles): string | undefined {
  return (roles[ours] ?? [ours]).map((name) => nameIn(files, name)).find(Boolean);
}

/** A folder whose documents are ours under other names, and can so be linked as well as copied. */
export function folderSpec(reader: Reader, dir: string, roles: Roles): ForeignSpec {
  const files = reader.files(dir);
  const links = LINKABLE.map((ours) => [ours, join(dir, theirName(files, roles, ours) ?? roles[ours]?.[0] ?? ours)]);
  return { path: dir, name: basename(dir), documents: arrange(files, roles), links: Object.fromEntries(links) };
}

/** Gives files their places in a spec of ours, with every byte kept. One in the way of ours goes to `original/`. */
export function arrange(files: Documents, roles: Roles = {}): Documents {
  const places = new Map<string, string>();
  for (const ours of OUR_DOCUMENTS) {
    const theirs = theirName(files, roles, ours);
    if (theirs) places.set(theirs, ours);
  }
  const documents: Documents = new Map();
  for (const [name, bytes] of files) {
    let place = places.get(name) ?? name;
    if (!places.has(name) && OUR_NAMES.includes(foldCase(name.split("/")[0] ?? ""))) {
      do place = `original/${place}`;
      while (files.has(place));
    }
    documents.set(place, bytes);
  }
  // The documents can't be edited, so their links to a renamed one need something to arrive at.
  for (const [name, place] of places) {
    if (foldCase(name) !== place && isLinked(files, name))
      documents.set(name, Buffer.from(`This document is now [${place}](${place}).\n`));
  }
  return documents;
}

function isLinked(files: Documents, target: string): boolean {
  const links = ["](", "](./", "](../"].map((opening) => opening + target);
  return [...files].some(([name, bytes]) => name.endsWith(".md") && links.some((link) => bytes.includes(link)));
}

const KIND =
  "(?:(?:feature|implementation|technical|change|bugfix) )?(?:requirements?|specification|spec|design|proposal|plan|tasks?|change|task list|task plan|master plan|exec ?plan|to-?dos?(?: list|\\.md)?|PRD)(?: document| specification)?|(?:実装|技術|機能)?(?:要件定義書?|要件|仕様書?|設計書?|計画|タスク(?:リスト)?)|(?:实现|实施|功能|任务)?(?:需求|设计|任务|计划)(?:文档|列表)?";
const LEADING_KIND = new RegExp(`^(?:${KIND})(?:$|\\s*[:：]\\s*|\\s+[-–—]\\s+)`, "i");
const TRAILING_KIND = new RegExp(`(?:\\s[-–—]|[:：])\\s*(?:${KIND})$| implementation plan$`, "i");

export function firstHeading(text: string | undefined): string | undefined {
  try {
    const heading = outline(text ?? "").blocks.find(({ level }) => level === 1);
    return heading && joinLines(heading.text);
  } catch {
    // A document too deep to outline is still worth keeping.
    return undefined;
  }
}

/** The first top heading that names the work, and not only the kind of document. */
export function titleIn(documents: Documents): string | undefined {
  return ["requirements.md", "tasks.md", "design.md"]
    .map((name) => workNamedBy(firstHeading(textOf(documents, name)) ?? ""))
    .find(Boolean);
}

/** `CSV export` in `Plan: CSV export`. */
export function workNamedBy(heading: string): string | undefined {
  const title = joinLines(heading).replace(LEADING_KIND, "").replace(TRAILING_KIND, "").trim();
  return title && !/^\[.*\]$|\{\{/.test(title) ? title : undefined;
}

/** The text below the first heading that matches, up to the next of its level. */
export function sectionOf(text: string, title: RegExp): string | undefined {
  const headings = outline(text).blocks.filter(({ kind }) => kind === "heading");
  const heading = headings.find((each) => title.test(each.text));
  if (!heading) return undefined;
  const next = headings.find(({ start, level }) => start > heading.start && level <= heading.level);
  return bareLines(text).slice(heading.end, next?.start).join("\n");
}

/** A section's list items, each with those below it; or its paragraphs, where it has no list. */
export function entriesOf(section: string | undefined): string[] {
  const { blocks } = outline(section ?? "");
  const kind = blocks.some((block) => block.kind === "item") ? "item" : "paragraph";
  const entries: string[] = [];
  for (const block of blocks) {
    if (block.parent)
      entries.push(`${entries.pop()?.replace(/[.;]$/, "")}; ${joinLines(block.text)}`.replace(":; ", ": "));
    else if (block.kind === kind) entries.push(joinLines(block.text));
  }
  return realEntries(entries);
}

/** The path in an entry such as ``Bucket: `src/bucket.ts` (new)``, unless it leads out of the project. */
export function pathIn(entry: string): string | undefined {
  const spans = [...entry.matchAll(/`([^`]+)`|\]\(([^()\s]+)\)/g)].map(([, code, link]) => code ?? link ?? "");
  const words = entry.split(/[\s,]+/).map((word) => word.replace(/^[*(]+|[*):.]+$/g, ""));
  const candidates = [...spans, ...words].map((word) => word.replace(/:\d+(?:[-:]\d+)?$/, "").replaceAll("\\", "/"));
  const path =
    candidates.find((word) => word.includes("/") && /\.\w+$|\/$/.test(word)) ??
    candidates.findLast((word) => /\/|\.[a-z]\w*$/i.test(word)) ??
    spans[0] ??
    (/(?:^|: )\S+$/.test(entry) ? candidates.at(-1) : undefined);
  return path && !/^[/~]|:|(?:^|\/)\.\.(?:\/|$)/.test(path) ? path.replace(/^\.\//, "") : undefined;
}
