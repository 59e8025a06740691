import { type HostDefinition, SHARED_SKILL, USUAL_REPLIES } from "./host.js";

export const gemini: HostDefinition = {
  title: "Gemini CLI",
  approval: "start a new session, and trust the folder if it asks",
  skillFolder: SHARED_SKILL,
  instructions: {
    files: ["GEMINI.md", "AGENTS.md"],
    choose({ setting }) {
      const names = [setting("context", "fileName")].flat();
      return names.includes("AGENTS.md") && !names.includes("GEMINI.md") ? "AGENTS.md" : "GEMINI.md";
    },
  },
  hooks: {
    file: ".gemini/settings.json",
    events: { start: "SessionStart", stop: "AfterAgent", end: "SessionEnd" },
    timeoutInMs: true,
    offSwitch: { at: ["hooksConfig", "enabled"], value: false },
    projectVariable: "GEMINI_PROJECT_DIR",
  },
  replies: USUAL_REPLIES,
  server: { file: ".gemini/settings.json" },
};
