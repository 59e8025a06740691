import type { Entries } from "../registry.js";

export const viewingEntries: Entries = {
  watch: async () => (await import("./watch.js")).watchCommand,
  board: async () => (await import("./board.js")).boardCommand,
};
