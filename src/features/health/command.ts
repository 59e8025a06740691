import { command } from "../../cli/kit/define-command.js";
import { checkLine, reportLines } from "../../cli/kit/finding-lines.js";
import { REPORT_FLAGS } from "../../cli/kit/flags.js";
import type { ValidateInput } from "./validate.js";

export const validateCommand = command({
  usage: "validate [id]",
  summary: "Check a spec's files against their schemas and each other",
  flags: REPORT_FLAGS,
  examples: ["specctl validate billing-export", "specctl validate --all --strict"],
  run: async (workspace, input: ValidateInput) => (await import("./validate.js")).validate(workspace, input),
  present: (report, terminal, input) =>
    reportLines(report, terminal, "valid", input.strict && report.findings.length > 0),
});

export const doctorCommand = command({
  usage: "doctor",
  summary: "Check the workspace and this machine",
  flags: [{ flag: "--fix", help: "add missing folders and steering files, and finish what a crash left" }],
  examples: ["specctl doctor --fix"],
  run: async (workspace, input: { fix?: boolean }) => (await import("./doctor.js")).doctor(workspace, input),
  present: ({ checks, fixed }, terminal) => [
    ...fixed.map((message) => checkLine(terminal, "ok", `fixed: ${message}`)),
    ...checks.map(({ level, message, fix }) => checkLine(terminal, level, message, fix)),
  ],
});
