import type { EventKind } from "../event-kind.js";

export const note: EventKind<"note"> = {
  apply(state, { id, as, text }) {
    if (as === "decision") state.decisions.push({ text, event: id });
  },
  describe: ({ as, text, path }) => ({ headline: "note", details: { [as]: text, file: path } }),
};
