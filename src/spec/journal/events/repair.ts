import type { EventKind } from "../event-kind.js";

export const repair: EventKind<"repair"> = {
  describe: ({ inferred, files }) => ({
    headline: inferred ? "repaired, with the state inferred from the documents" : "repaired",
    details: { files: files.join(", ") },
  }),
};
