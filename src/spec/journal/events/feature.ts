import type { EventKind } from "../event-kind.js";

export const feature: EventKind<"feature"> = {
  apply(state, { spec }) {
    state.features.add(spec);
  },
  describe: ({ spec }) => ({ headline: `feature added: ${spec}` }),
};
