import type { JsonPath } from "../../../base/json/edit.js";
import { HOOK_EVENTS, type HookEvent } from "../hosts/host.js";
import { type AgentHost, callsHook } from "../hosts/host-list.js";
import type { SetupPlan } from "./plan.js";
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
  const folder = host.hooks.followAgent ? `cd "\${${host.hooks.projectVariable}:-.}" && pwd` : "pwd";
  const search = `d=$(${folder}); s=$0; while [ "$d" ]; do s=$d/node_modules/.bin/$0; [ -x "$s" ] && break; s=$0; d=\${d%/*}; done`;
  const script = `${search}; command -v "$s" >/dev/null && "$s" "$@"; exit 0`;
  return `sh -c '${script}' specctl hook ${event} --host ${host.name}${enforce && event === "stop" ? " --enforce" : ""}`;
}

function entryFor({ hooks }: AgentHost, event: HookEvent, command: string): object {
  const timeout = SECONDS[event] * (hooks.timeoutInMs ? 1000 : 1);
  // No matcher, so that a start after a compaction counts too.
  return hooks.flat ? { command, timeout } : { hooks: [{ type: "command", command, timeout }] };
}

/** The handlers that call specctl for an event, whoever wrote them. */
function handlersOf(file: SettingsFile, host: AgentHost, event: HookEvent): Handler[] {
  const members = (at: JsonPath): JsonPath[] => {
    const list = file.get(at);
    return Array.isArray(list) ? list.map((_, index) => [...at, index]) : [];
  };
  return members(["hooks", host.hooks.events[event]])
    .flatMap((at) => (host.hooks.flat ? [at] : members([...at, "hooks"])))
    .map((at) => ({ at, command: file.get([...at, "command"]) }))
    .filter((each): each is Handler => typeof each.command === "string" && callsHook(each.command, host, event));
}

/** Without a choice, `enforce` stays as it is. A hook that a person wrote is neither changed nor doubled. */
export function addHooks(plan: SetupPlan, host: AgentHost, enforce: boolean | undefined): void {
  const file = new SettingsFile(plan, host.hooks.file, "hooks");
  const { version } = host.hooks;
  if (version && file.get(["hooks"]) === undefined && file.get(["version"]) !== undefined)
    plan.foundEmpty.add(file.nameOf(["version"]));
  if (version && file.get(["version"]) === undefined) file.add([], "version", version);
  for (const event of HOOK_EVENTS) {
    const [present] = handlersOf(file, host, event);
    const wasEnforced = present?.command.includes("--enforce") ?? false;
    const command = commandFor(host, event, enforce ?? wasEnforced);
    if (!present) file.add(["hooks", host.hooks.events[event]], undefined, entryFor(host, event, command));
    else if (OURS.test(present.command)) {
      if (present.command !== command) file.replace([...present.at, "command"], command);
    } else if (event === "stop" && wasEnforced !== (enforce ?? wasEnforced)) {
      const message = `${host.hooks.file} has a stop hook of your own; ${enforce ? "add" : "remove"} --enforce there`;
      plan.warnings.push({ code: "own_hook", message });
    }
  }
}

export function removeHooks(plan: SetupPlan, host: AgentHost): void {
  const file = new SettingsFile(plan, host.hooks.file, "hooks");
  const ours = HOOK_EVENTS.flatMap((event) => handlersOf(file, host, event)).filter(({ command }) =>
    OURS.test(command),
  );
  // Last first, so that the places of the others hold.
  for (const { at } of ours.reverse()) {
    const isAlone = !host.hooks.flat && (file.get(at.slice(0, -1)) as unknown[]).length === 1;
    file.remove(isAlone ? at.slice(0, -2) : at);
  }
  const { version } = host.hooks;
  const isSpare = ours.length > 0 && file.get(["hooks"]) === undefined && file.get(["version"]) === version;
  if (version && isSpare && !plan.foundEmpty.delete(file.nameOf(["version"]))) file.remove(["version"]);
}

/** The setting, if any, that keeps the host from running hooks. */
export function hooksSwitchedOffBy(plan: SetupPlan, host: AgentHost): string | undefined {
  const file = new SettingsFile(plan, host.hooks.file, "hooks");
  const { offSwitch } = host.hooks;
  return offSwitch && file.get(offSwitch.at) === offSwitch.value ? offSwitch.at.join(".") : undefined;
}
