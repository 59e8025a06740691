import { type Command, command, type Flag } from "../../cli/kit/define-command.js";
import { readHookInput } from "./hooks/input.js";
import { type HookCall, respond } from "./hooks/respond.js";
import { HOST_NAMES, type HookEvent } from "./hosts/host-list.js";

function hookCommand(event: HookEvent, summary: string, flags: Flag[] = []): Command {
  return command({
    usage: `hook ${event}`,
    summary,
    flags: [{ flag: "--host <host>", help: "whose input and reply", choices: HOST_NAMES, required: true }, ...flags],
    examples: [`echo '{}' | specctl hook ${event} --host claude`],
    run: async (workspace, input: Pick<HookCall, "host" | "enforce">, { host, rootGiven }) =>
      respond(workspace, { ...input, event, rootGiven }, await readHookInput(host.stdin())),
    present: ({ reply }) => (reply ? [JSON.stringify(reply)] : []),
  });
}

export const startCommand = hookCommand("start", "Give a host's new session the brief");

export const stopCommand = hookCommand("stop", "Tell a host that a checkpoint is overdue", [
  { flag: "--enforce", help: "ask the agent for the checkpoint, once" },
]);

export const endCommand = hookCommand("end", "Note that a session ended with a checkpoint overdue");
