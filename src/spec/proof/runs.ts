import { trimmedLines } from "../../base/text/lines.js";
import { clip, hasText } from "../../base/text/text.js";
import { duration } from "../../base/text/time.js";
import type { VerifyRun } from "../schema/shapes.js";

/** `npm test (exit 0, 12 s)` */
export function describeRun({ command, exit_code, duration_ms, timed_out }: VerifyRun): string {
  return `${command} (${timed_out ? "timed out" : `exit ${exit_code}`}, ${duration(duration_ms)})`;
}

export function hasPassed({ exit_code, timed_out }: VerifyRun): boolean {
  return exit_code === 0 && !timed_out;
}

/** `exited with 1`, `was stopped after 5 min 0 s` */
export function describeEnding({ timed_out, duration_ms, exit_code }: VerifyRun): string {
  if (timed_out) return `was stopped after ${duration(duration_ms)}`;
  return exit_code === null ? "was killed" : `exited with ${exit_code}`;
}

/** What a shell prints for a program that it can't find: dash, bash, zsh and cmd.exe. */
const NO_PROGRAM =
  /^\S*sh(?:: (?:line )?\d+)?: (\S+): (?:command )?not found|command not found: (\S+)|^'(.+)' is not recognized as an internal/m;
/** A shell reports SIGHUP, SIGINT, SIGKILL and SIGTERM in its child so. */
const ENDED_FROM_OUTSIDE = [129, 130, 137, 143];

/** Why a failing run says nothing of the code. Undefined where it does. */
export function whyNotRun(run: VerifyRun, signal: string | null): string | undefined {
  const { command, exit_code: code, output, timed_out } = run;
  if (hasPassed(run)) return undefined;
  if (timed_out) return `it ${describeEnding(run)}`;
  if (/^SIG(?:HUP|INT|KILL|TERM)$/.test(signal ?? "") || ENDED_FROM_OUTSIDE.includes(code ?? 0))
    return "it was interrupted";
  const program = NO_PROGRAM.exec(output)?.slice(1).find(Boolean);
  // In a pipe, the exit code is that of the last program.
  if (code === 127 || (program && command.split(/[\s;|&()]+/).includes(program)))
    return program ? `the program ${program} was not found` : "a program was not found";
  return code === 126 ? "it could not be started" : undefined;
}

const SUMMARY_BYTES = 80;

/** A run as the journal keeps it. Of a passing one's output that is the last line, which often has the totals. */
export function forJournal(run: VerifyRun): VerifyRun {
  return hasPassed(run)
    ? { ...run, output: clip(trimmedLines(run.output).findLast(hasText) ?? "", SUMMARY_BYTES) }
    : run;
}

const ERROR_LINES = [
  /^(\w*(error|exception)|fatal|panic|fail(ed)?)\b.{8}/i,
  /^(?:not ok |[✖✕×●] |--- FAIL|E {3})|\berror(?: \w+)?: /,
];

/** The line that names the error, where there is one. The last line is often a version or a total. */
export function likelyCause(output: string): string {
  const lines = trimmedLines(output).filter(hasText);
  return ERROR_LINES.map((pattern) => lines.find((line) => pattern.test(line))).find(Boolean) ?? lines.at(-1) ?? "";
}

const OUTPUT_CHARACTERS = 2000;

/** The end of an output. Where a failure was reported further up, that place is kept before it. */
export function outputExcerpt(output: string, hasFailed: boolean): string {
  const at = hasFailed ? output.indexOf(likelyCause(output)) : output.length;
  if (at >= output.length - OUTPUT_CHARACTERS) return output.slice(-OUTPUT_CHARACTERS);
  return `${output.slice(at, at + OUTPUT_CHARACTERS / 2 - 3)}\n…\n${output.slice(-OUTPUT_CHARACTERS / 2)}`;
}

/** True where a program was not on the PATH. A missing script, named by its path, is work that is not done. */
export function isMistyped({ not_run = "" }: VerifyRun): boolean {
  return /^the program [\w.-]+ was not found/.test(not_run);
}
