import type { Entries } from "../registry.js";

export const jobsEntries: Entries = {};
