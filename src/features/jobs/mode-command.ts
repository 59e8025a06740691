import { oneLine } from "../../base/text/text.js";
import { command } from "../../cli/kit/define-command.js";
import { mode } from "./mode.js";

export const modeCommand = command({
  usage: "mode [name] [setting]",
  summary: "Show weak-connection mode, or switch it on or off",
  examples: ["specctl mode weak-connection on", "specctl mode weak-connection off", "specctl mode"],
  run: mode,
  present: ({ on, rules }) =>
    on
      ? [
          "weak-connection mode is on, until it is switched off.",
          "specctl run now detaches; in a script, add --wait to keep the steps in order.",
          `Follow the rules in ${oneLine(rules)}`,
        ]
      : ["weak-connection mode is off."],
});
