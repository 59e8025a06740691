import { ageOf, MINUTE } from "../../base/text/time.js";
import type { State } from "../journal/state.js";
import type { JournalEvent } from "../schema/shapes.js";

/** When work in progress was last put on record, if that is more than `minutes` ago. */
export function overdueSince(
  { state, events }: { state: State; events: readonly JournalEvent[] },
  minutes: number,
  now: Date,
): string | null {
  if (state.status !== "in_progress") return null;
  // Work that was only just taken up owes no checkpoint yet, however old the last one is.
  const takenUp = events.filter(({ event }) => event === "status" || event === "restore").map(({ at }) => at);
  const since = [state.last_checkpoint_at ?? state.created_at, ...takenUp].sort().at(-1) ?? "";
  return ageOf(since, now) > minutes * MINUTE ? since : null;
}
