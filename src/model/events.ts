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
  return earlier.reduce((seq, event) => Math.max(seq, event.seq + 1), Math.max(0, time));
}

export function stampOf(events: readonly EventBase[]): JournalStamp {
  const ids = events.map((event) => event.id);
  return { count: ids.length, head: ids.at(-1) ?? "", digest: fingerprint(ids.sort().join()) };
}

/** A branch seldom adds more events than this, and each guess costs a digest. */
const MAX_BRANCH_EVENTS = 500;

/**
 * The events that a meta.json reflects; null where they can't be found. They are the journal's first lines,
 * or, where a merge put another branch's lines in between, the common lines and a run that ends at its head.
 */
export function reflectedBy<Event extends EventBase>(
  events: readonly Event[],
  { count, head, digest }: JournalStamp,
): Event[] | null {
  const first = events.slice(0, count);
  if (stampOf(first).digest === digest) return first;
  const end = events.findIndex(({ id }) => id === head) + 1;
  for (let own = 1; end > count && own <= Math.min(count, MAX_BRANCH_EVENTS); own++) {
    const guess = [...events.slice(0, count - own), ...events.slice(end - own, end)];
    if (stampOf(guess).digest === digest) return guess;
  }
  return null;
}

/**
 * How a journal stands to the meta.json beside it:
 * - `level`: meta.json reflects its first events, and any after them are pending.
 * - `merged`: another branch's events are mixed in.
 * - `short`: it lacks events that meta.json reflects.
 */
export type Standing = "level" | "merged" | "short";

export function standingOf(
  events: readonly EventBase[],
  stamp: JournalStamp,
  reflected: readonly EventBase[] | null,
): Standing {
  if (reflected) return reflected.at(-1) === events[stamp.count - 1] ? "level" : "merged";
  return events.length >= stamp.count && events.some(({ id }) => id === stamp.head) ? "merged" : "short";
}
