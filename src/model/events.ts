import type { EventBase, JournalEvent, JournalStamp } from "./shapes.js";
import { fingerprint } from "./text.js";

export type EventOf<Name extends JournalEvent["event"]> = Extract<JournalEvent, { event: Name }>;

type Unstamped<Event> = Event extends unknown ? Omit<Event, "id" | "seq" | "at" | "actor"> & { at?: string } : never;

/** An event as an operation decides it. The write path gives it its id, order, time and actor. */
export type Draft = Unstamped<JournalEvent>;

/** The `source` of events that were read from the files of the Python tool. */
export const PYTHON_TOOL = "specctl.py";

/** Events are a set, since a merge reorders lines. This is their one order. */
export function inOrder<Event extends EventBase>(events: readonly Event[]): Event[] {
  const compare = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);
  return events.toSorted((a, b) => a.seq - b.seq || compare(a.at, b.at) || compare(a.id, b.id));
}

/**
 * The logical time of an event that follows `earlier`. Keeping it at or above the clock makes
 * the later of two branches win a merge, where a plain count would favour the busier one.
 */
export function seqAfter(earlier: readonly EventBase[], time: number): number {
  const next = earlier.reduce((seq, event) => Math.max(seq, event.seq + 1), Math.max(0, time));
  return Math.min(next, Number.MAX_SAFE_INTEGER);
}

export function stampOf(events: readonly EventBase[]): JournalStamp {
  const ids = events.map((event) => event.id);
  return { count: ids.length, head: ids.at(-1) ?? "", digest: fingerprint(ids.sort().join()) };
}

/**
 * How a journal stands to the meta.json beside it:
 * - `level`: meta.json reflects its first `count` events, and any after them are pending.
 * - `merged`: another branch's events are mixed in.
 * - `short`: it lacks events that meta.json reflects.
 */
export function standing(events: readonly EventBase[], stamp: JournalStamp): "level" | "merged" | "short" {
  if (events.length < stamp.count) return "short";
  if (stampOf(events.slice(0, stamp.count)).digest === stamp.digest) return "level";
  return events.some((event) => event.id === stamp.head) ? "merged" : "short";
}
