import type { EventKind } from "../event-kind.js";
import { noteId } from "../note-id.js";

export const retire: EventKind<"retire"> = {
  apply(state, { as, text }) {
    const [list, id] = [as === "rule" ? "rules" : "decisions", noteId(as, text)] as const;
    state[list] = state[list].filter((note) => noteId(as, note.text) !== id);
  },
  describe: ({ as, text }) => ({ headline: `retired ${noteId(as, text)}`, details: { [as]: text } }),
};
