import type { Entries } from "../registry.js";

export const importsEntries: Entries = {
  import: async () => (await import("./import.js")).importCommand,
  lint: async () => (await import("./lint.js")).lintCommand,
  search: async () => (await import("./search.js")).searchCommand,
};
