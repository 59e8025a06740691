import { oneLine } from "../../base/text/text.js";
import { ago } from "../../base/text/time.js";
import { command } from "../../cli/kit/define-command.js";
import { describeEvent } from "../../spec/journal/event-kinds.js";
import { log } from "./log.js";

export const logCommand = command({
  usage: "log [id]",
  summary: "Show everything that happened, oldest first",
  flags: [{ flag: "--limit <count>", help: "only the latest so many", number: true }],
  examples: ["specctl log billing-export --limit 10"],
  run: log,
  present: ({ events }, terminal) =>
    events.flatMap((event) => {
      const { headline, details } = describeEvent(event);
      const when = terminal.interactive ? ago(event.at, terminal.now) : event.at;
      return [
        `${terminal.paint("dim", event.id)}  ${terminal.paint("bold", oneLine(headline))}  ${terminal.paint("dim", `${when}, ${oneLine(event.actor)}`)}`,
        ...details.map((detail) => `    ${oneLine(detail)}`),
      ];
    }),
});
