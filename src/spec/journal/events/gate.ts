import { approvalOf } from "../../identity/gates.js";
import type { EventKind } from "../event-kind.js";

export const gate: EventKind<"gate"> = {
  apply(state, event) {
    state.approvals.push(approvalOf(state, event));
  },
  describe: ({ text }) => ({ headline: "gate approved", details: { gate: text } }),
};
