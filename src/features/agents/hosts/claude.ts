import { type HostDefinition, USUAL_REPLIES } from "./host.js";

export const claude: HostDefinition = {
  title: "Claude Code",
  approval: "start a new session, and trust the folder if it asks",
  skillFolder: ".claude/skills/specctl",
  instructions: {
    files: ["CLAUDE.md", ".claude/CLAUDE.md"],
    choose: ({ has }) => (!has("CLAUDE.md") && has(".claude/CLAUDE.md") ? ".claude/CLAUDE.md" : "CLAUDE.md"),
    hidesAgentsFile: true,
  },
  hooks: {
    file: ".claude/settings.json",
    events: { start: "SessionStart", stop: "Stop", end: "SessionEnd" },
    offSwitch: { at: ["disableAllHooks"], value: true },
    projectVariable: "CLAUDE_PROJECT_DIR",
    followAgent: true,
  },
  replies: USUAL_REPLIES,
  server: { file: ".mcp.json", type: "stdio" },
};
