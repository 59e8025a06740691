import type { Entries } from "../registry.js";

export const viewingEntries: Entries = {};
