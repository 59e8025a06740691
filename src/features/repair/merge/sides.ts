import { readHandoff } from "../../../spec/handoff/read.js";
import { replay } from "../../../spec/journal/event-list.js";
import { readJournal } from "../../../spec/journal/journal-file.js";
import { reflectedBy } from "../../../spec/journal/order.js";
import { readMeta } from "../../../spec/meta/read.js";
import { reconcile } from "../../../spec/reconcile/reconcile.js";
import type { Fields, JournalEvent, Meta } from "../../../spec/schema/shapes.js";
import { sidesOf } from "./text.js";

function metaIn(text: string | null, id: string): Meta | null {
  const parsed = readMeta(text ?? "", id);
  return "meta" in parsed ? parsed.meta : null;
}

/** The events that either side of a conflicted meta.json reflects. Git has merged those into tasks.md already. */
export function reflectedByEither(
  conflicted: string,
  id: string,
  events: readonly JournalEvent[],
): JournalEvent[] | undefined {
  const stamps = Object.values(sidesOf(conflicted)).flatMap((side) => metaIn(side, id)?.journal ?? []);
  if (stamps.length < 2) return undefined;
  const sides = stamps.map((stamp) => reflectedBy(events, stamp) ?? events);
  return [...new Set(sides.flat())];
}

/** What people changed on one branch, and no write there recorded. The merged files no longer show it as an edit. */
export function editsOnBranch(
  read: (name: string) => string | null,
  id: string,
  now: Date,
): { meta: Fields; cleared: string[] } {
  const [meta, handoff] = [metaIn(read("meta.json"), id), read("handoff.md")];
  if (!meta?.journal || handoff === null) return { meta: {}, cleared: [] };
  const journal = readJournal(read("journal.jsonl") ?? "");
  const location = meta.archive.is_archived ? "archive" : "active";
  const { edit, state } = reconcile({ location, meta, handoff: readHandoff(handoff), tasks: null, journal }, now);
  return {
    meta: edit?.meta ?? {},
    cleared: replay(journal.events).blockers.filter((blocker) => !state.blockers.includes(blocker)),
  };
}
