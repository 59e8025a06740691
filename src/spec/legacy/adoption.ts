import { maskDeep } from "../../base/masking/credentials.js";
import { essence, fingerprint } from "../../base/text/text.js";
import type { HandoffDocument } from "../handoff/read.js";
import { PYTHON_TOOL, seqAfter } from "../journal/order.js";
import type { JournalEvent, Meta } from "../schema/shapes.js";
import { type HistoryEntry, readHistory } from "./history.js";

/** An id from an event's content, so that two branches which take in the same thing agree. */
export function contentId(content: unknown): string {
  return fingerprint(essence(JSON.stringify(content).replace(/\\[nrt]/g, " "))).slice(0, 12);
}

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
  let seq = seqAfter([...recorded, ...adopted], 0);
  for (const entry of history) {
    if (entry.id ? complete : isOwn(entry, recorded)) continue;
    const checkpoint = maskDeep(entry.checkpoint);
    const content = contentId(checkpoint);
    const repeat = repeats.get(content) ?? 0;
    repeats.set(content, repeat + 1);
    // An abridged entry must not take the id of the whole event, which a merge may yet bring back.
    const id = contentId([content, repeat]);
    if (ids.has(id) || (entry.id && ids.has(entry.id))) continue;
    seq = Math.max(seq + 1, Date.parse(checkpoint.at));
    adopted.push({ id, seq, ...origin, ...checkpoint });
  }
  return adopted;
}

/** One of our entries whose `event` line someone deleted. */
function isOwn({ checkpoint }: HistoryEntry, recorded: readonly JournalEvent[]): boolean {
  return recorded.some(
    (event) =>
      event.at === checkpoint.at &&
      event.event === "checkpoint" &&
      !event.source &&
      essence(event.next_action) === essence(checkpoint.next_action),
  );
}
