import { oneLine } from "../../base/text/text.js";
import { command } from "../../cli/kit/define-command.js";
import { NOTE_KINDS, note } from "./note.js";

export const noteCommand = command({
  usage: "note [id] <text>",
  summary: "Record a decision, or file what should outlive the spec",
  flags: [{ flag: "--as <kind>", help: "default decision", choices: NOTE_KINDS }],
  examples: [
    'specctl note "Page by id, since OFFSET shifts"',
    'specctl note "Ledger: the record that totals must match" --as term',
  ],
  run: note,
  present: ({ path }) => [`Noted in ${oneLine(path)}`],
});
