import { command } from "../../cli/kit/define-command.js";
import { reportLines } from "../../cli/kit/finding-lines.js";
import { validate } from "./validate.js";

export const validateCommand = command({
  usage: "validate [id]",
  summary: "Check a spec's files against their schemas and each other",
  flags: [
    { flag: "--all", help: "every spec, the archive included" },
    { flag: "--strict", help: "fail on warnings too" },
  ],
  examples: ["specctl validate billing-export", "specctl validate --all --strict"],
  run: validate,
  present: (report, terminal, input) =>
    reportLines(report, terminal, "valid", input?.strict && report.findings.length > 0),
});
