import type { EventKind } from "../event-kind.js";

export const dep: EventKind<"dep"> = {
  describe: ({ action, task, type, other }) => ({
    headline: `dep ${action}: ${task} ${type === "blocks" ? "waits for" : "discovered from"} ${other}`,
  }),
};
