export const HOST_NAMES = ["claude", "codex", "gemini", "cursor"] as const;
export type HostName = (typeof HOST_NAMES)[number];

export const HOOK_EVENTS = ["start", "stop", "end"] as const;
export type HookEvent = (typeof HOOK_EVENTS)[number];

/** Where a coding agent's host keeps what `setup` installs. Paths are from the root. */
export interface AgentHost {
  name: HostName;
  title: string;
  skillFolder: string;
  /** The usual one first. */
  instructionFiles: readonly [string, ...string[]];
  hookFile: string;
  /** The host's own names for the events. */
  events: Record<HookEvent, string>;
  serverFile: string;
  /** The variable that holds the project's folder while a hook runs. */
  projectVariable?: string;
  /** What a person must still do before the hooks run. */
  approval: string;
}

const SHARED_SKILL = ".agents/skills/specctl";

export const HOSTS: Record<HostName, AgentHost> = {
  claude: {
    name: "claude",
    title: "Claude Code",
    skillFolder: ".claude/skills/specctl",
    instructionFiles: ["CLAUDE.md", ".claude/CLAUDE.md"],
    hookFile: ".claude/settings.json",
    events: { start: "SessionStart", stop: "Stop", end: "SessionEnd" },
    serverFile: ".mcp.json",
    projectVariable: "CLAUDE_PROJECT_DIR",
    approval: "start a new session, and trust the folder if it asks",
  },
  codex: {
    name: "codex",
    title: "Codex",
    skillFolder: SHARED_SKILL,
    instructionFiles: ["AGENTS.md", "AGENTS.override.md"],
    hookFile: ".codex/hooks.json",
    events: { start: "SessionStart", stop: "Stop", end: "SessionEnd" },
    serverFile: ".codex/config.toml",
    approval: "trust the project, and approve each hook with /hooks",
  },
  gemini: {
    name: "gemini",
    title: "Gemini CLI",
    skillFolder: SHARED_SKILL,
    instructionFiles: ["GEMINI.md", "AGENTS.md"],
    hookFile: ".gemini/settings.json",
    events: { start: "SessionStart", stop: "AfterAgent", end: "SessionEnd" },
    serverFile: ".gemini/settings.json",
    projectVariable: "GEMINI_PROJECT_DIR",
    approval: "start a new session, and trust the folder if it asks",
  },
  cursor: {
    name: "cursor",
    title: "Cursor",
    skillFolder: SHARED_SKILL,
    instructionFiles: ["AGENTS.md"],
    hookFile: ".cursor/hooks.json",
    events: { start: "sessionStart", stop: "stop", end: "sessionEnd" },
    serverFile: ".cursor/mcp.json",
    projectVariable: "CURSOR_PROJECT_DIR",
    approval: "trust the workspace, and start a new conversation",
  },
};

/** True for a file that `setup` may have written. */
export function isHostFile(path: string): boolean {
  return Object.values(HOSTS).some(
    ({ skillFolder, instructionFiles, hookFile, serverFile }) =>
      path.startsWith(`${skillFolder}/`) || [...instructionFiles, hookFile, serverFile].includes(path),
  );
}

/** True when a command, or a whole settings file, calls one of the host's hooks. */
export function callsHook(text: string, { name }: AgentHost, event?: HookEvent): boolean {
  return new RegExp(`\\bspecctl(\\.cjs)?["']? hook ${event ?? "\\w+"} --host[ =]${name}\\b`).test(text);
}
