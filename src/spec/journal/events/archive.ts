import type { EventKind } from "../event-kind.js";

export const archive: EventKind<"archive"> = {
  apply(state, { at }) {
    if (state.status !== "archived") state.beforeArchive = { status: state.status, phase: state.phase };
    Object.assign(state, { status: "archived", phase: "done", archived_at: at });
  },
  describe: ({ forced, reason }) => ({ headline: forced ? "archived (forced)" : "archived", details: { reason } }),
};
