import { oneLine } from "../../base/text/text.js";
import { command } from "../../cli/kit/define-command.js";
import { ATTEMPT_FLAGS, FORCE_FLAGS, PROOF_FLAGS } from "../../cli/kit/flags.js";
import { CHECKPOINT_TYPES, PHASES, SETTABLE_STATUSES } from "../../spec/schema/choices.js";
import { checkpoint } from "./checkpoint.js";

export const checkpointCommand = command({
  usage: "checkpoint [id]",
  summary: "Record where the work stands, and the one next action",
  flags: [
    { flag: "--type <type>", help: "", choices: CHECKPOINT_TYPES, required: true },
    { flag: "--next <action>", help: "the one next action", required: true, text: true },
    { flag: "--completed <text>", help: "what was done", repeat: true, text: true },
    {
      flag: "--task <task>",
      help: "a task to tick, once its verify commands pass; or the one that is blocked",
      repeat: true,
    },
    ...PROOF_FLAGS,
    {
      flag: "--blocker <text>",
      help: "what blocks the work; replaces your earlier blockers",
      repeat: true,
      text: true,
    },
    { flag: "--failure <text>", help: "what failed", text: true },
    ...ATTEMPT_FLAGS,
    { flag: "--decision <text>", help: "a decision to carry forward", repeat: true, text: true },
    { flag: "--file <path>", help: "a key file; resume is broken without it", repeat: true },
    { flag: "--batch <batch>", help: "the batch in hand" },
    { flag: "--status <status>", help: "default blocked or in_progress", choices: SETTABLE_STATUSES },
    { flag: "--phase <phase>", help: "", choices: PHASES },
    { flag: "--grade <grade>", help: "a grade for the phase so far" },
    { flag: "--key <key>", help: "makes a retry safe: the same key changes nothing" },
    { flag: "--strict", help: "refuse instead of warning" },
    ...FORCE_FLAGS,
  ],
  examples: [
    'specctl checkpoint --type done --task T1 --next "Test the last, partial page"',
    'specctl checkpoint --type blocked --blocker "No access to the bucket" --next "Ask operations for access"',
    'specctl checkpoint --type failed --failure "Rows repeat" --cause "OFFSET shifts" --next "Page by id"',
  ],
  run: checkpoint,
  present: (
    { id, event, repeated, status, last_checkpoint, ticked, cleared_blockers, next_action, start_with, tasks },
    terminal,
  ) =>
    repeated
      ? [`Already recorded as event ${event} of ${oneLine(id)}; nothing changed`]
      : [
          `Recorded a ${last_checkpoint?.type} checkpoint for ${oneLine(id)} (${status}, ${terminal.progress(tasks)})`,
          ...(ticked.length > 0 ? [`Ticked: ${ticked.join(", ")}`] : []),
          ...cleared_blockers.map((blocker) => `Cleared blocker: ${oneLine(blocker)}`),
          `Next action: ${oneLine(next_action ?? "")}`,
          ...(start_with.text === next_action ? [] : [`Start with: ${oneLine(start_with.text)}`]),
        ],
});
