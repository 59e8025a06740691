import type { EventKind } from "../event-kind.js";
import { knownFields, recordAction } from "../state.js";

export const init: EventKind<"init"> = {
  apply(state, event) {
    // Two branches can each begin a journal; the second beginning must not reset the first.
    if (state.created_at !== "") return;
    Object.assign(state, knownFields(event.fields), { created_at: event.at, branch: event.branch ?? null });
    state.isUnguarded = event.origin !== undefined;
    recordAction(state, event);
  },
  describe: ({ origin, fields }) => ({
    headline: origin ? `imported from ${origin.path}` : "started",
    details: { title: fields.title },
  }),
};
