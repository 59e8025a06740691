import type { Entries } from "../registry.js";

export const importsEntries: Entries = {};
