import type { EventKind } from "../event-kind.js";

export const gate: EventKind<"gate"> = {
  apply(state, event) {
    for (const key of event.keys) state.approvedGates.add(key);
    state.approvals.push({ turn: state.turn, event });
  },
  describe: ({ text }) => ({ headline: "gate approved", details: { gate: text } }),
};
