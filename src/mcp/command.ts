import { command } from "../cli/kit/define-command.js";
import type { ServerOptions } from "./server.js";

export const mcpCommand = command({
  usage: "mcp",
  summary: "Serve the operations to an agent over MCP, on standard input and output",
  flags: [{ flag: "--allow-verify", help: "run the verify commands of tasks.md and specctl.json" }],
  examples: ["specctl mcp", "specctl mcp --allow-verify --actor agent-1"],
  streams: true,
  run: async (workspace, options: ServerOptions) => {
    // Help and completion load this file too, and must not pay for the SDK.
    (await import("./server.js")).serve(workspace, options);
    return { data: {}, warnings: [] };
  },
});
