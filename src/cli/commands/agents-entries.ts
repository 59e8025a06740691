import type { Entries } from "../registry.js";

export const agentsEntries: Entries = {
  setup: async () => (await import("./setup.js")).setupCommand,
  steering: async () => (await import("./steering.js")).steeringCommand,
  mcp: async () => (await import("./mcp.js")).mcpCommand,
  "hook start": async () => (await import("./hook.js")).startCommand,
  "hook stop": async () => (await import("./hook.js")).stopCommand,
  "hook end": async () => (await import("./hook.js")).endCommand,
  completion: async () => (await import("./completion.js")).completionCommand,
  __complete: async () => (await import("./completion.js")).candidatesCommand,
};
