import { command } from "../../cli/kit/define-command.js";
import { reportLines } from "../../cli/kit/finding-lines.js";
import { REPORT_FLAGS } from "../../cli/kit/flags.js";
import { lint } from "./lint.js";

export const lintCommand = command({
  usage: "lint [id]",
  summary: "Check whether the prose of a spec and the steering is fit to start on",
  flags: REPORT_FLAGS,
  examples: ["specctl lint billing-export", "specctl lint --all --strict"],
  run: lint,
  present: (report, terminal) => reportLines(report, terminal, "clean", report.findings.length > 0),
});
