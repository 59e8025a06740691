import type { JournalEvent } from "../schema/shapes.js";
import type { EventOf } from "./order.js";
import type { State } from "./state.js";

/** One kind of event: how it changes a spec's state, and how it reads. Its shape is in schemas/event.schema.json. */
export interface EventKind<Name extends JournalEvent["event"]> {
  /** Missing for a kind that is only a record. */
  apply?(state: State, event: EventOf<Name>): void;
  describe(event: EventOf<Name>): { headline: string; details?: Details };
}

/** The texts that an event holds, by label. Empty ones are not shown. */
export type Details = Record<string, string | readonly string[] | null | undefined>;
