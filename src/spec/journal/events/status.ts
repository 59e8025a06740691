import type { EventKind } from "../event-kind.js";

export const status: EventKind<"status"> = {
  apply(state, { status, phase, next_action }) {
    Object.assign(state, { status, phase, next_action: next_action ?? state.next_action });
  },
  describe: ({ status, phase, forced, reason, grade, next_action }) => ({
    headline: `status: ${status}, phase ${phase}${forced ? " (forced)" : ""}`,
    details: { reason, grade, next: next_action },
  }),
};
