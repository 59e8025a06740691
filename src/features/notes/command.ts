import { oneLine } from "../../base/text/text.js";
import { command } from "../../cli/kit/define-command.js";
import { NOTE_KINDS, note } from "./note.js";

export const noteCommand = command({
  usage: "note [id] <text>",
  summary: "Record a decision or a rule, or file what should outlive the spec",
  flags: [
    { flag: "--as <kind>", help: "default decision", choices: NOTE_KINDS },
    { flag: "--retire <note>", help: "end a rule or a decision, by its id", replaces: "text" },
  ],
  examples: [
    'specctl note "Page by id, since OFFSET shifts"',
    'specctl note "Never push to main" --as rule',
    "specctl note --retire r-3fa9c1",
    'specctl note "Ledger: the record that totals must match" --as term',
  ],
  run: note,
  present: ({ id, path, note, retired }) => [
    oneLine(
      retired === undefined
        ? `Noted in ${path} (${note ? `${note}, ` : ""}for ${id})`
        : `Retired ${note} of ${id}: ${retired}`,
    ),
  ],
});
