import { command } from "../../cli/kit/define-command.js";
import { checkLine } from "../../cli/kit/finding-lines.js";
import { doctor } from "./doctor.js";

export const doctorCommand = command({
  usage: "doctor",
  summary: "Check the workspace and this machine",
  flags: [{ flag: "--fix", help: "add missing folders and steering files, and finish what a crash left" }],
  examples: ["specctl doctor --fix"],
  run: doctor,
  present: ({ checks, fixed }, terminal) => [
    ...fixed.map((message) => checkLine(terminal, "ok", `fixed: ${message}`)),
    ...checks.map(({ level, message, fix }) => checkLine(terminal, level, message, fix)),
  ],
});
