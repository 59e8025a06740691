import { withLineFeeds } from "../../base/text/lines.js";
import { oneLine, printable } from "../../base/text/text.js";
import { command } from "../../cli/kit/define-command.js";
import type { Cell, Terminal } from "../../cli/kit/terminal.js";
import { type Steering, type SteeringDocument, steering } from "./steering.js";

export const steeringCommand = command({
  usage: "steering",
  summary: "List the steering documents, or print those that apply to some files",
  flags: [{ flag: "--for <path...>", help: "print the documents that apply to these files", repeat: true }],
  examples: ["specctl steering", "specctl steering --for src/api/export.ts test/export.test.ts"],
  run: steering,
  present: (found, terminal, input) => (input?.for ? texts(found, terminal) : listing(found, terminal)),
});

function listing({ documents, invalid }: Steering, terminal: Terminal): string[] {
  if (documents.length + invalid.length === 0)
    return ["No steering documents.", ...terminal.hint("specctl init writes the first five")];
  const condition = ({ patterns, description }: SteeringDocument): string => patterns.join(", ") || (description ?? "");
  return terminal.table([
    ...documents.map((document) => [oneLine(document.path), document.inclusion, oneLine(condition(document))]),
    ...invalid.map(({ path }): Cell[] => [oneLine(path), { text: "invalid", style: "red" }, ""]),
  ]);
}

function texts({ documents }: Steering, terminal: Terminal): string[] {
  if (documents.length === 0) return ["No steering document applies."];
  return documents.flatMap(({ path, body = "" }, index) => [
    ...(index > 0 ? [""] : []),
    terminal.paint("bold", `==> ${oneLine(path)} <==`),
    printable(withLineFeeds(body)).replace(/^\n+/, "").trimEnd(),
  ]);
}
