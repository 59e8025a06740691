import type { JsonPath } from "../../../base/json/edit.js";
import { type AgentHost, callsHook, HOOK_EVENTS, type HookEvent } from "../hosts/host-list.js";
import type { Plan } from "./plan.js";
import { SettingsFile } from "./settings-file.js";

/** Codex allows the end of a session 3 seconds at most. */
const SECONDS: Record<HookEvent, number> = { start: 15, stop: 15, end: 3 };
const OURS = /^sh -c '[^']*' specctl hook /;

interface Handler {
  at: JsonPath;
  command: string;
}

/**
 * Runs the nearest node_modules/.bin/specctl, else the one on the PATH, else nothing, and exits 0: Gemini
 * takes a 127 as an order to retry. `npx` would cost several times the hook itself. `sh` is named
 * because the host's own shell may be fish.
 */
function commandFor(host: AgentHost, event: HookEvent, enforce: boolean): string {
  // Claude Code runs hooks wherever the agent last went; the other hosts stay in the project.
  const folder = host.name === "claude" ? `cd "\${${host.projectVariable}:-.}" && pwd` : "pwd";
  const search = `d=$(${folder}); s=$0; while [ "$d" ]; do s=$d/node_modules/.bin/$0; [ -x "$s" ] && break; s=$0; d=\${d%/*}; done`;
  const script = `${search}; command -v "$s" >/dev/null && "$s" "$@"; exit 0`;
  return `sh -c '${script}' specctl hook ${event} --host ${host.name}${enforce && event === "stop" ? " --enforce" : ""}`;
}

function entryFor(host: AgentHost, event: HookEvent, command: string): object {
  if (host.name === "cursor") return { command, timeout: SECONDS[event] };
  // No matcher, so that a start after a compaction counts too.
  return { hooks: [{ type: "command", command, timeout: SECONDS[event] * (host.name === "gemini" ? 1000 : 1) }] };
}

/** The handlers that call specctl for an event, whoever wrote them. */
function handlersOf(file: SettingsFile, host: AgentHost, event: HookEvent): Handler[] {
  const members = (at: JsonPath): JsonPath[] => {
    const list = file.get(at);
    return Array.isArray(list) ? list.map((_, index) => [...at, index]) : [];
  };
  return members(["hooks", host.events[event]])
    .flatMap((at) => (host.name === "cursor" ? [at] : members([...at, "hooks"])))
    .map((at) => ({ at, command: file.get([...at, "command"]) }))
    .filter((each): each is Handler => typeof each.command === "string" && callsHook(each.command, host, event));
}

/** Without a choice, `enforce` stays as it is. A hook that a person wrote is neither changed nor doubled. */
export function addHooks(plan: Plan, host: AgentHost, enforce: boolean | undefined): void {
  const file = new SettingsFile(plan, host.hookFile, "hooks");
  if (host.name === "cursor" && file.get(["hooks"]) === undefined && file.get(["version"]) !== undefined)
    plan.foundEmpty.add(file.nameOf(["version"]));
  if (host.name === "cursor" && file.get(["version"]) === undefined) file.add([], "version", 1);
  for (const event of HOOK_EVENTS) {
    const [present] = handlersOf(file, host, event);
    const wasEnforced = present?.command.includes("--enforce") ?? false;
    const command = commandFor(host, event, enforce ?? wasEnforced);
    if (!present) file.add(["hooks", host.events[event]], undefined, entryFor(host, event, command));
    else if (OURS.test(present.command)) {
      if (present.command !== command) file.replace([...present.at, "command"], command);
    } else if (event === "stop" && wasEnforced !== (enforce ?? wasEnforced)) {
      const message = `${host.hookFile} has a stop hook of your own; ${enforce ? "add" : "remove"} --enforce there`;
      plan.warnings.push({ code: "own_hook", message });
    }
  }
}

export function removeHooks(plan: Plan, host: AgentHost): void {
  const file = new SettingsFile(plan, host.hookFile, "hooks");
  const ours = HOOK_EVENTS.flatMap((event) => handlersOf(file, host, event)).filter(({ command }) =>
    OURS.test(command),
  );
  // Last first, so that the places of the others hold.
  for (const { at } of ours.reverse()) {
    const isAlone = host.name !== "cursor" && (file.get(at.slice(0, -1)) as unknown[]).length === 1;
    file.remove(isAlone ? at.slice(0, -2) : at);
  }
  const isSpare = ours.length > 0 && file.get(["hooks"]) === undefined && file.get(["version"]) === 1;
  if (host.name === "cursor" && isSpare && !plan.foundEmpty.delete(file.nameOf(["version"]))) file.remove(["version"]);
}

/** The setting, if any, that keeps the host from running hooks. */
export function hooksSwitchedOffBy(plan: Plan, host: AgentHost): string | undefined {
  const file = new SettingsFile(plan, host.hookFile, "hooks");
  if (host.name === "claude" && file.get(["disableAllHooks"]) === true) return "disableAllHooks";
  if (host.name === "gemini" && file.get(["hooksConfig", "enabled"]) === false) return "hooksConfig.enabled";
  return undefined;
}
