import { fingerprint, firstPlainForm } from "../../base/text/text.js";
import { CLOCK_TOLERANCE, DAY } from "../../base/text/time.js";
import type { EventBase, JournalEvent, JournalStamp } from "../schema/shapes.js";

export type EventOf<Name extends JournalEvent["event"]> = Extract<JournalEvent, { event: Name }>;

/** The actor of whoever gives no name. */
export const DEFAULT_ACTOR = "specctl";

type Unstamped<Event> = Event extends unknown ? Omit<Event, "id" | "seq" | "at" | "actor"> & { at?: string } : never;

/** An event as an operation decides it. The write path gives it its id, order, time and actor. */
export type EventDraft = Unstamped<JournalEvent>;

/**
 * Events are a set, since a merge reorders lines. This is their one order.
 * Pick from the result, not before: one event can say where another stands.
 */
export function inOrder<Event extends EventBase>(events: readonly Event[]): Event[] {
  const compare = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);
  const place = placesIn(events);
  return events.toSorted((a, b) => place(a) - place(b) || compare(a.at, b.at) || compare(a.id, b.id));
}

/** Those that follow one of the events, in order. Without one, all do. */
export function eventsAfter<Event extends EventBase>(events: readonly Event[], last?: EventBase | null): Event[] {
  const ordered = inOrder(events);
  return ordered.slice(ordered.findLastIndex(({ id }) => id === last?.id) + 1);
}

function placesIn(events: readonly EventBase[]): (event: EventBase) => number {
  const given = new Map<string, number>();
  for (const { places } of events) {
    if (!places) continue;
    for (const [id, place] of Object.entries(places)) given.set(id, Math.min(place, given.get(id) ?? place));
  }
  return given.size === 0 ? ({ seq }) => seq : ({ id, seq }) => given.get(id) ?? seq;
}

/** A smaller error soon passes, and may as well be this machine's. */
const LEAST_ERROR = 2 * DAY;
/** When more events than this lie in the future, or the first does, it is this machine's clock that is behind. */
const MAX_MISDATED = 500;

/**
 * One event from a clock that is a year ahead would lift the `seq` of all that follow it above the time, and the
 * busier branch would win each merge for that year. So whoever sees such events gives them, and their own,
 * places among the true times, in the order in which they saw them.
 */
export function withTruePlaces<Event extends EventBase>(
  earlier: readonly Event[],
  added: readonly Event[],
  now: Date,
): Event[] {
  const limit = now.getTime() + CLOCK_TOLERANCE;
  const [first, ...rest] = added;
  if (!first || added.every(({ seq }) => seq <= now.getTime() + LEAST_ERROR)) return [...added];
  const place = placesIn(earlier);
  if (earlier.every((event) => place(event) > limit)) return [...added];
  const misdated: [string, number][] = [];
  let last = 0;
  for (const event of [...inOrder(earlier), ...added]) {
    const time = added.includes(event) ? now.getTime() : Date.parse(event.at);
    last = place(event) <= limit ? place(event) : Math.max(last + 1, time <= limit ? time : 0);
    if (last !== place(event)) misdated.push([event.id, last]);
  }
  return misdated.length > MAX_MISDATED ? [...added] : [{ ...first, places: Object.fromEntries(misdated) }, ...rest];
}

/**
 * The logical time of an event that follows `earlier`. Keeping it at or above the clock makes
 * the later of two branches win a merge, where a plain count would favour the busier one.
 */
export function seqAfter(earlier: readonly EventBase[], time: number): number {
  return earlier.reduce((seq, event) => Math.max(seq, event.seq + 1), Math.max(0, time));
}

/** An id from an event's content, so that two branches which take in the same thing agree. */
export function contentId(content: unknown): string {
  return fingerprint(firstPlainForm(JSON.stringify(content).replace(/\\[nrt]/g, " "))).slice(0, 12);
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
export type JournalStanding = "level" | "merged" | "short";

export function standingOf(
  events: readonly EventBase[],
  stamp: JournalStamp,
  reflected: readonly EventBase[] | null,
): JournalStanding {
  if (reflected) return reflected.at(-1) === events[stamp.count - 1] ? "level" : "merged";
  return events.length >= stamp.count && events.some(({ id }) => id === stamp.head) ? "merged" : "short";
}
