export const HOOK_EVENTS = ["start", "stop", "end"] as const;

export type HookEvent = (typeof HOOK_EVENTS)[number];

/** All that differs between the programs that run coding agents. Paths are from the root. */
export interface HostDefinition {
  title: string;
  /** What a person must still do before the hooks run. */
  approval: string;
  skillFolder: string;
  instructions: {
    /** The usual one first. */
    files: readonly [string, ...string[]];
    /** The file that the host reads in this project, where that may not be the first. */
    choose?(project: { has(path: string): boolean; setting(...at: string[]): unknown }): string;
    /** The host stops reading AGENTS.md once it has a file of its own, so ours must import it. */
    hidesAgentsFile?: boolean;
  };
  hooks: {
    file: string;
    /** The host's own names for the events. */
    events: Record<HookEvent, string>;
    /** An event lists its commands directly, and not in groups with a matcher. */
    flat?: boolean;
    timeoutInMs?: boolean;
    /** The `version` that the file must state. */
    version?: number;
    /** The setting that switches all hooks off. */
    offSwitch?: { at: string[]; value: boolean };
    /** The variable that holds the project's folder while a hook runs. */
    projectVariable?: string;
    /** Hooks run wherever the agent last went, and not in the project's folder. */
    followAgent?: boolean;
    /** The host runs another's hooks on top of its own. `inputKey` tells its calls apart. */
    alsoRuns?: { host: string; inputKey: string };
  };
  /** What a hook prints. Codex rejects keys that it does not know, so no reply serves all. */
  replies: {
    /** Gives a new session something to know. */
    context(text: string): object;
    /** Tells the person something. Without it, advice goes to standard error. */
    advice?(text: string): object;
    /** Has the agent take another turn. */
    request(text: string): object;
  };
  /** The file that lists MCP servers, in JSON or TOML, and what an entry has besides its command. */
  server: { file: string; type?: "stdio"; env?: Record<string, string> };
}

export const SHARED_SKILL = ".agents/skills/specctl";

/** Claude Code's replies, which other hosts have copied. */
export const USUAL_REPLIES: HostDefinition["replies"] = {
  context: (additionalContext) => ({ hookSpecificOutput: { hookEventName: "SessionStart", additionalContext } }),
  advice: (systemMessage) => ({ systemMessage }),
  request: (reason) => ({ decision: "block", reason }),
};
