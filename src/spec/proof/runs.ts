import { trimmedLines } from "../../base/text/lines.js";
import { hasText } from "../../base/text/text.js";
import { duration } from "../../base/text/time.js";
import type { VerifyRun } from "../schema/shapes.js";

/** `npm test (exit 0, 12 s)` */
export function describeRun({ command, exit_code, duration_ms, timed_out }: VerifyRun): string {
  return `${command} (${timed_out ? "timed out" : `exit ${exit_code}`}, ${duration(duration_ms)})`;
}

export function hasPassed({ exit_code, timed_out }: VerifyRun): boolean {
  return exit_code === 0 && !timed_out;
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
