import { doctor } from "../../operations/doctor.js";
import { command } from "../command.js";
import { checkLine } from "./findings.js";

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
