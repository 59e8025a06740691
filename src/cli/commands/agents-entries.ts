import type { Entries } from "../registry.js";

export const agentsEntries: Entries = {};
