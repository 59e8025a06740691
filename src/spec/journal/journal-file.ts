import type { ParseFinding } from "../../base/errors/finding.js";
import { isJsonObject, parseJsonObject } from "../../base/json/parse.js";
import { CONFLICT_MARKER } from "../../base/markdown/conflicts.js";
import { bareLines } from "../../base/text/lines.js";
import { readTime } from "../../base/text/time.js";
import { checkEvent, checkSchema, type EventBase, type JournalEvent } from "../schema/shapes.js";

export interface Journal {
  /** In file order, each id once. Kinds from a newer version are among them, and change no state. */
  events: JournalEvent[];
  /** The 1-based line of each event, by id. */
  lines: Map<string, number>;
  findings: Required<ParseFinding>[];
  /** A last line that a crash cut short. */
  torn: string;
}

export function readJournal(text: string): Journal {
  const journal: Journal = { events: [], lines: new Map(), findings: [], torn: "" };
  const lines = bareLines(text);
  const lastUsed = lines.findLastIndex((content) => content.trim() !== "");
  let highest = 0;
  lines.forEach((content, index) => {
    if (content.trim() === "") return;
    const line = index + 1;
    const { event, finding } = readLine(content, highest);
    highest = Math.max(highest, event?.seq ?? 0);
    if (finding?.rule === "invalid_json" && index === lastUsed) journal.torn = text.slice(text.lastIndexOf(content));
    else if (finding) journal.findings.push({ ...finding, line });
    if (!event || journal.lines.has(event.id)) return;
    journal.lines.set(event.id, line);
    journal.events.push(event);
  });
  return journal;
}

/** No clock reaches this. An event far above it would leave no room for those that must follow. */
const MAX_CLOCK = 2 ** 52;

/** `String` throws at an object with a `toString` of its own. */
function scalarText(value: unknown): string {
  return isJsonObject(value) || Array.isArray(value) ? "" : String(value);
}

function readLine(content: string, highestSeq: number): { event?: JournalEvent; finding?: ParseFinding } {
  if (CONFLICT_MARKER.test(content))
    return { finding: { rule: "conflict_markers", message: "it has a merge conflict marker" } };
  const parsed = parseJsonObject(content.replace(/^\ufeff/, ""));
  if ("finding" in parsed) return parsed;
  const at = readTime(scalarText(parsed.value.at));
  if (at === null) return { finding: { rule: "schema", message: "at must be a time such as 2026-03-01T09:30:00Z" } };
  parsed.value.at = at;
  const specific = checkEvent(scalarText(parsed.value.event), parsed.value);
  const [finding] = specific ?? checkSchema("event", parsed.value);
  if (finding) return { finding: { rule: "schema", message: finding.message } };
  const event = parsed.value as unknown as JournalEvent;
  if (event.seq > Math.max(MAX_CLOCK, highestSeq + 1))
    return { finding: { rule: "schema", message: "seq is too large" } };
  return specific
    ? { event }
    : { event, finding: { rule: "unknown_event", message: `this version does not know the event "${event.event}"` } };
}

export function journalLines(events: readonly EventBase[], ending = "\n"): string {
  const line = ({ id, seq, at, actor, event, ...rest }: EventBase): string =>
    JSON.stringify({ id, seq, at, actor, event, ...rest });
  return events.map((event) => line(event) + ending).join("");
}
