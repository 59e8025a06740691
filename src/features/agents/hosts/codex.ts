import { type HostDefinition, SHARED_SKILL, USUAL_REPLIES } from "./host.js";

export const codex: HostDefinition = {
  title: "Codex",
  approval: "trust the project, and approve each hook with /hooks",
  skillFolder: SHARED_SKILL,
  instructions: {
    files: ["AGENTS.md", "AGENTS.override.md"],
    choose: ({ has }) => (has("AGENTS.override.md") ? "AGENTS.override.md" : "AGENTS.md"),
  },
  hooks: { file: ".codex/hooks.json", events: { start: "SessionStart", stop: "Stop", end: "SessionEnd" } },
  replies: USUAL_REPLIES,
  server: { file: ".codex/config.toml" },
};
