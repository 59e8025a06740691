import type { Entries } from "../registry.js";

export const importsEntries: Entries = {
  import: async () => (await import("./import.js")).importCommand,
};
