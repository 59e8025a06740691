import type { Entries } from "../registry.js";

export const jobsEntries: Entries = {
  run: async () => (await import("./run.js")).runCommand,
  jobs: async () => (await import("./jobs.js")).jobsCommand,
  mode: async () => (await import("./mode.js")).modeCommand,
  __supervise: async () => (await import("./supervise.js")).superviseCommand,
};
