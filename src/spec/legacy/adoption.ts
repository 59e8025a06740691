import { isStoredFormOf, maskDeep } from "../../base/masking/credentials.js";
import { withoutFormatting } from "../../base/text/text.js";
import type { HandoffDocument } from "../handoff/read.js";
import { contentId, seqAfter } from "../journal/order.js";
import type { State } from "../journal/state.js";
import type { EditEvent, JournalEvent, Meta } from "../schema/shapes.js";
import { type HistoryEntry, readHistory } from "./history.js";

/** The `source` of events that were read from the files of the Python tool. */
const PYTHON_TOOL = "specctl.py";

/** The beginning and the checkpoints that only meta.json and handoff.md know of, as events. */
export function adoptEvents(
  recorded: readonly JournalEvent[],
  meta: Meta | null,
  handoff: HandoffDocument | null,
  complete: boolean,
): JournalEvent[] {
  const adopted: JournalEvent[] = [];
  const history = handoff && !(complete && handoff.untouched) ? readHistory(handoff) : [];
  const origin = { actor: "specctl", source: PYTHON_TOOL };

  if (meta && !recorded.some(({ event }) => event === "init")) {
    const at = meta.created_at ?? history[0]?.checkpoint.at ?? "1970-01-01T00:00:00Z";
    const fields = { title: meta.title, spec_kind: meta.spec_kind };
    adopted.push(maskDeep({ id: contentId([meta.spec_id, at]), seq: 0, at, ...origin, event: "init", fields }));
  }
  if (history.length === 0) return adopted;

  const ids = new Set(recorded.map(({ id }) => id));
  const repeats = new Map<string, number>();
  const unmatched = recorded.filter(({ source }) => source === PYTHON_TOOL);
  let seq = seqAfter([...recorded, ...adopted], 0);
  for (const entry of history) {
    if (entry.id ? complete : isOwn(entry, recorded)) continue;
    const checkpoint = maskDeep(entry.checkpoint);
    const content = contentId(checkpoint);
    const repeat = repeats.get(content) ?? 0;
    repeats.set(content, repeat + 1);
    // An abridged entry must not take the id of the whole event, which a merge may yet bring back.
    const id = contentId([content, repeat]);
    const copy = unmatched.findIndex((event) => event.id === id || isCopyOf(entry, event));
    if (copy >= 0) unmatched.splice(copy, 1);
    if (copy >= 0 || ids.has(id) || (entry.id && ids.has(entry.id))) continue;
    seq = Math.max(seq + 1, Date.parse(checkpoint.at));
    adopted.push({ id, seq, ...origin, ...checkpoint });
  }
  return adopted;
}

/** A release that masks other things gave the same entry another id. */
function isCopyOf({ checkpoint }: HistoryEntry, event: JournalEvent): boolean {
  if (event.at !== checkpoint.at) return false;
  const stored = new Map(Object.entries(event));
  return Object.entries(checkpoint).every(([name, value]) => isStoredFormOf(stored.get(name), value));
}

/** One of our entries whose `event` line someone deleted. */
function isOwn({ checkpoint }: HistoryEntry, recorded: readonly JournalEvent[]): boolean {
  return recorded.some(
    (event) =>
      event.at === checkpoint.at &&
      event.event === "checkpoint" &&
      !event.source &&
      withoutFormatting(event.next_action) === withoutFormatting(checkpoint.next_action),
  );
}

/** The Python tool writes its checkpoints to the documents before the journal hears of them. */
export function isAlreadyWritten({ source, event }: JournalEvent): boolean {
  return Boolean(source) && event !== "edit";
}

/**
 * The first write to a spec of the Python tool records what its files hold, as an edit with this stamp.
 * It is dated by the files, so that it is the same event on every branch. Null for any other spec.
 */
export function migrationStamp(
  content: object,
  earlier: readonly JournalEvent[],
  { head }: State,
  meta: Meta | null,
): Pick<EditEvent, "id" | "seq" | "at" | "actor" | "source"> | null {
  if (!meta || meta.schema_version !== undefined || !earlier.every(({ source }) => source)) return null;
  const at = meta.updated_at ?? head.at;
  return { id: contentId([head.id, content]), seq: seqAfter(earlier, 0), at, actor: "specctl", source: PYTHON_TOOL };
}
