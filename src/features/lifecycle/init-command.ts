import { command } from "../../cli/kit/define-command.js";
import { KINDS } from "../../spec/schema/choices.js";
import { init } from "./init.js";

export const initCommand = command({
  usage: "init <id>",
  summary: "Start a spec",
  flags: [
    { flag: "--title <text>", help: "what this work is", required: true, text: true },
    { flag: "--kind <kind>", help: "default mixed", choices: KINDS },
    { flag: "--deliverable <text>", help: "something to hand over", repeat: true, text: true },
    { flag: "--parent <spec>", help: "make it one feature of a larger spec" },
    { flag: "--after <spec>", help: "hold its tasks until that spec is completed", repeat: true },
  ],
  examples: ['specctl init billing-export --title "Export invoices as CSV" --kind implementation'],
  run: init,
  present: ({ id, path }, terminal) => [
    `Started ${id} in ${path}`,
    ...terminal.hint(`write the goal in requirements.md, then specctl task add ${id} "…"`),
  ],
});
