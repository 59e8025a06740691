import type { EventKind } from "../event-kind.js";

export const gate: EventKind<"gate"> = {
  apply(state, { keys }) {
    for (const key of keys) state.approvedGates.add(key);
  },
  describe: ({ text }) => ({ headline: "gate approved", details: { gate: text } }),
};
