import { claude } from "./claude.js";
import { codex } from "./codex.js";
import { cursor } from "./cursor.js";
import { gemini } from "./gemini.js";
import type { HookEvent, HostDefinition } from "./host.js";

const DEFINITIONS = { claude, codex, gemini, cursor };

export type HostName = keyof typeof DEFINITIONS;

export type AgentHost = HostDefinition & { name: HostName };

export const HOST_NAMES = Object.keys(DEFINITIONS) as HostName[];

export function hostNamed(name: HostName): AgentHost {
  return { name, ...DEFINITIONS[name] };
}

export const HOSTS: readonly AgentHost[] = HOST_NAMES.map(hostNamed);

/** True for a file that `setup` may have written. */
export function isHostFile(path: string): boolean {
  return HOSTS.some(
    ({ skillFolder, instructions, hooks, server }) =>
      path.startsWith(`${skillFolder}/`) || [...instructions.files, hooks.file, server.file].includes(path),
  );
}

/** True when a command, or a whole settings file, calls one of the host's hooks. */
export function callsHook(text: string, { name }: AgentHost, event?: HookEvent): boolean {
  return new RegExp(`\\bspecctl(\\.cjs)?["']? hook ${event ?? "\\w+"} --host[ =]${name}\\b`).test(text);
}
