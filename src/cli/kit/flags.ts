import type { Flag } from "./define-command.js";

export const FORCE_FLAGS: Flag[] = [
  { flag: "--force", help: "pass the guard; needs --reason" },
  { flag: "--reason <text>", help: "why, for the record", text: true },
];

export const PROOF_FLAGS: Flag[] = [
  { flag: "--verify <command>", help: "a shell command that must pass", repeat: true },
  { flag: "--evidence <text>", help: "a file or a fact that shows it", repeat: true, text: true },
];

export const ATTEMPT_FLAGS: Flag[] = [
  { flag: "--cause <text>", help: "why it failed", text: true },
  { flag: "--correction <text>", help: "what to do instead", text: true },
];

export const REPORT_FLAGS: Flag[] = [
  { flag: "--all", help: "every spec, the archive included" },
  { flag: "--strict", help: "fail on warnings too" },
];
