import { ageOf, MINUTE } from "../../base/text/time.js";
import type { State } from "../journal/state.js";
import type { JournalEvent } from "../schema/shapes.js";

/**
 * How a caller knows that work is going on: the status `declared` it, or it was `seen` in the files.
 * Looking at the files is too slow for those who follow every spec all day.
 */
type SignOfWork = "declared" | "seen";

/** When the work was last put on record, if that is `checkpoint_minutes` ago or more. A checkpoint is then overdue. */
export function overdueSince(
  { state, events }: { state: State; events: readonly JournalEvent[] },
  { settings, now }: { settings: { checkpoint_minutes: number }; now(): Date },
  work: SignOfWork,
): string | null {
  if (work === "declared" && state.status !== "in_progress") return null;
  // Work that was only just declared owes no checkpoint yet, however old the last one is.
  const takenUp = work === "declared" ? events.filter(({ event }) => event === "status" || event === "restore") : [];
  const since = [state.last_checkpoint_at ?? state.created_at, ...takenUp.map(({ at }) => at)].sort().at(-1) ?? "";
  return ageOf(since, now()) >= settings.checkpoint_minutes * MINUTE ? since : null;
}
