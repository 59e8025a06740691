import { join } from "node:path";
import { errorMessage, type Outcome, usageError, type Warning } from "../../base/errors/errors.js";
import { checkValueSizes } from "../../base/errors/limits.js";
import { maskCredentials } from "../../base/masking/credentials.js";
import { hasText, withoutFormatting } from "../../base/text/text.js";
import { readJournal } from "../../spec/journal/journal-file.js";
import type { Location } from "../../spec/schema/shapes.js";
import { specMarkdown } from "../../store/links/documents.js";
import { JOURNAL, journalText } from "../../store/read/read-spec.js";
import { requireFolder, type SpecFolder, specFolders } from "../../store/workspace/locate.js";
import type { Workspace } from "../../store/workspace/workspace.js";
import { fromRoot } from "../../system/files/paths.js";
import { readMarkdown } from "../../system/files/read-markdown.js";
import { documentPassages, eventPassages } from "./passages.js";
import { readQuery } from "./query.js";
import { excerpt, type Passage, type Ranked, rank } from "./ranking.js";

export interface SearchInput {
  words: string | string[];
  /** Search only this spec. */
  spec?: string;
  /** The most results to give. Default: 20. */
  limit?: number;
}

export interface SearchResult {
  /** Null, as is `location`, for the steering. */
  spec: string | null;
  location: Location | null;
  file: string;
  line: number;
  kind: Passage["kind"];
  snippet: string;
  score: number;
  /** For a result from a journal: the event's id and time. */
  event?: string;
  at?: string;
}

export interface SearchResults {
  query: string;
  /** How many there are, whatever the limit. */
  total: number;
  results: SearchResult[];
}

type Located = Passage & Pick<SearchResult, "spec" | "location" | "file" | "event" | "at">;

const DEFAULT_LIMIT = 20;
const MAX_TERMS = 64;

/** Searches every spec's documents and journal, the archive included, and the steering. It keeps no index. */
export async function search(workspace: Workspace, input: SearchInput): Promise<Outcome<SearchResults>> {
  const { spec, limit = DEFAULT_LIMIT } = input;
  const text = [input.words].flat().join(" ");
  checkValueSizes({ words: text });
  if (!hasText(text)) throw usageError("there are no words to search for", "specctl search retry timeout");
  if (!Number.isInteger(limit) || limit < 1)
    throw usageError(`${limit} is not a number of results`, "give --limit 1 or more");
  const query = readQuery(text);
  if (query.terms.length > MAX_TERMS)
    throw usageError(`a search takes at most ${MAX_TERMS} words`, "keep the telling ones");

  const warnings: Warning[] = [];
  const folders = spec === undefined ? specFolders(workspace) : [requireFolder(workspace, spec)];
  const passages = [
    // Among equal matches the sort keeps this order: the latest event, then the documents.
    ...folders
      .flatMap((folder) => journalOf(workspace, folder, warnings))
      .sort((a, b) => Date.parse(b.at ?? "") - Date.parse(a.at ?? "")),
    ...folders.flatMap((folder) => documentsOf(workspace, folder, warnings)),
    ...(spec === undefined ? documentsOf(workspace, undefined, warnings) : []),
  ];
  const ranked = withoutEchoes(rank(passages, query));
  const results = ranked.slice(0, limit).map(({ passage: { text: whole, line, ...place }, score }): SearchResult => {
    // People's own files are not masked, and results often go to a model.
    const { offset, snippet } = excerpt(maskCredentials(whole), query);
    return { ...place, line: place.event ? line : line + offset, snippet, score: Number(score.toFixed(3)) };
  });
  return { data: { query: text, total: ranked.length, results }, warnings };
}

function notSearched(error: unknown): Warning {
  return { code: "not_searched", message: `${errorMessage(error)}, so it was not searched` };
}

function documentsOf(workspace: Workspace, folder: SpecFolder | undefined, warnings: Warning[]): Located[] {
  const { texts, errors, pathOf } = folder
    ? specMarkdown(workspace, folder)
    : readMarkdown(workspace.root, workspace.steeringDir);
  warnings.push(...[...errors.values()].map(notSearched));
  return [...texts].flatMap(([name, text]) => {
    const place = {
      spec: folder?.id ?? null,
      location: folder?.location ?? null,
      file: pathOf(name),
    };
    return documentPassages(text).map((passage) => ({ ...place, ...passage }));
  });
}

function journalOf({ root }: Workspace, { id: spec, location, dir }: SpecFolder, warnings: Warning[]): Located[] {
  const file = fromRoot(root, join(dir, JOURNAL));
  try {
    const { events, lines, findings } = readJournal(journalText(root, dir));
    if (findings[0]) warnings.push(notSearched(`${file}:${findings[0].line}: ${findings[0].message}`));
    return events.toReversed().flatMap((event) => {
      const place = { spec, location, file, event: event.id, at: event.at };
      return eventPassages(event, lines.get(event.id) ?? 1).map((passage) => ({ ...place, ...passage }));
    });
  } catch (error) {
    warnings.push(notSearched(error));
    return [];
  }
}

/** Checkpoints repeat a blocker, and handoff.md repeats the journal. Each text is given once. */
function withoutEchoes(ranked: readonly Ranked<Located>[]): Ranked<Located>[] {
  const recorded = new Map<string | null, Set<string>>();
  const distinct = ranked.filter(({ passage: { spec, event, text } }) => {
    if (!event) return true;
    const texts = recorded.get(spec) ?? new Set();
    recorded.set(spec, texts);
    return !texts.has(withoutFormatting(text)) && texts.add(withoutFormatting(text));
  });
  const journals = new Map([...recorded].map(([spec, texts]) => [spec, [...texts].join("\n")]));
  return distinct.filter(({ passage: { spec, file, text, kind } }) => {
    if (!file.endsWith("/handoff.md")) return true;
    if (kind === "heading") return false;
    const value = text.replace(/^\s*- (?:\w+:)?|….*/gs, "");
    return !journals.get(spec)?.includes(withoutFormatting(value));
  });
}
