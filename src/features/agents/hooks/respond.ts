import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Outcome } from "../../../base/errors/errors.js";
import { openWorkspace, type Workspace } from "../../../store/workspace/workspace.js";
import { readText } from "../../../system/files/read-file.js";
import type { HookEvent } from "../hosts/host.js";
import { callsHook, HOSTS, type HostName, hostNamed } from "../hosts/host-list.js";
import type { HookInput } from "./input.js";

export interface HookCall {
  event: HookEvent;
  host: HostName;
  /** Ask the agent for an overdue checkpoint, instead of advising the person. */
  enforce?: boolean;
  /** The caller named the workspace, so the host's folders don't count. */
  rootGiven: boolean;
}

export interface HookResult {
  /** In the host's own format. */
  reply: object | null;
}

const SILENCE = answer(null);
/** A host stops a hook after 15 seconds, and a brief without git's part is better than none. */
const GIT_SECONDS = 6;

export async function respond(own: Workspace, call: HookCall, input: HookInput | null): Promise<Outcome<HookResult>> {
  const found = input && (call.rootGiven ? own : hostsWorkspace(own, call.host, input));
  if (!found || isSecondCall(found, call, input)) return SILENCE;
  const git_timeout_seconds = Math.min(found.settings.git_timeout_seconds, GIT_SECONDS);
  const workspace = { ...found, settings: { ...found.settings, git_timeout_seconds } };
  if (call.event === "start") return start(workspace, call);
  if (call.event === "stop") return stop(workspace, call, input);
  await (await import("./end.js")).endSession(workspace);
  return SILENCE;
}

function answer(reply: object | null): Outcome<HookResult> {
  return { data: { reply }, warnings: [] };
}

/** The first of the host's folders that has specs. The process's own counts only when the host names none. */
function hostsWorkspace(own: Workspace, host: HostName, { folders }: HookInput): Workspace | undefined {
  const { env, actor, now } = own;
  const { projectVariable } = hostNamed(host).hooks;
  const project = projectVariable && env[projectVariable];
  const named = project ? [...folders, project] : folders;
  if (named.length === 0) return own;
  for (const cwd of named.filter((folder) => existsSync(folder))) {
    const workspace = cwd === own.cwd ? own : openWorkspace({ cwd, env, actor, now });
    if (existsSync(join(workspace.specsDir, "active"))) return workspace;
  }
  return undefined;
}

/** True when a host calls another's hook on top of its own, which would answer twice. */
function isSecondCall({ root }: Workspace, { host, event }: HookCall, { keys }: HookInput): boolean {
  const caller = HOSTS.find(({ hooks: { alsoRuns } }) => alsoRuns?.host === host && keys.includes(alsoRuns.inputKey));
  return caller !== undefined && callsHook(readText(root, join(root, caller.hooks.file))?.text ?? "", caller, event);
}

async function start(workspace: Workspace, { host }: HookCall): Promise<Outcome<HookResult>> {
  const { startSession } = await import("./start.js");
  const context = await startSession(workspace);
  return context === null ? SILENCE : answer(hostNamed(host).replies.context(context));
}

async function stop(workspace: Workspace, { host, enforce }: HookCall, input: HookInput): Promise<Outcome<HookResult>> {
  if (input.continued || input.aborted) return SILENCE;
  const { remindOfCheckpoint } = await import("./stop.js");
  // Advice goes to the person, so it does not use up the one request to the agent.
  const session = `${input.session ?? ""}${enforce ? " enforced" : ""}`;
  const reminder = await remindOfCheckpoint(workspace, session);
  if (reminder === null) return SILENCE;
  const { request, advice } = hostNamed(host).replies;
  const reply = enforce ? request : advice;
  return reply ? answer(reply(reminder)) : { ...SILENCE, warnings: [{ code: "checkpoint_due", message: reminder }] };
}
