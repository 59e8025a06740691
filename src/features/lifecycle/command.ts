import { oneLine } from "../../base/text/text.js";
import { command } from "../../cli/kit/define-command.js";
import { FORCE_FLAGS } from "../../cli/kit/flags.js";
import { PHASES, SETTABLE_STATUSES } from "../../spec/schema/choices.js";
import { archive } from "./archive.js";
import { restore } from "./restore.js";
import { setStatus } from "./set-status.js";

export const setStatusCommand = command({
  usage: "set-status [id]",
  summary: "Change a spec's status",
  flags: [
    { flag: "--status <status>", help: "", choices: SETTABLE_STATUSES, required: true },
    { flag: "--phase <phase>", help: "", choices: PHASES },
    { flag: "--next <action>", help: "a new next action", text: true },
    { flag: "--grade <grade>", help: "a grade for the phase so far" },
    ...FORCE_FLAGS,
  ],
  examples: ["specctl set-status billing-export --status completed"],
  run: setStatus,
  present: ({ id, status, phase }, terminal) => [
    `${oneLine(id)} is now ${status}, in phase ${phase}`,
    ...(status === "completed" ? terminal.hint(`specctl archive ${oneLine(id)}`) : []),
  ],
});

export const archiveCommand = command({
  usage: "archive <id>",
  summary: "Move a completed spec to the archive",
  flags: FORCE_FLAGS,
  examples: ["specctl archive billing-export", 'specctl archive old-idea --force --reason "No longer needed"'],
  run: archive,
  present: ({ id, path }) => [oneLine(`Archived ${id} to ${path}`)],
});

export const restoreCommand = command({
  usage: "restore <id>",
  summary: "Bring a spec back from the archive",
  examples: ["specctl restore billing-export"],
  run: restore,
  present: ({ id, path, status }, terminal) => [
    oneLine(`Restored ${id} to ${path}, as ${status}`),
    ...terminal.hint(`specctl resume ${oneLine(id)}`),
  ],
});
