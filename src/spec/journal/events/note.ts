import type { EventKind } from "../event-kind.js";
import { noteId } from "../note-id.js";

export const note: EventKind<"note"> = {
  apply(state, { id, as, text }) {
    if (as === "decision") state.decisions.push({ text, event: id });
  },
  describe: ({ as, text, path }) => ({
    headline: as === "decision" ? `note ${noteId(as, text)}` : "note",
    details: { [as]: text, file: path },
  }),
};
