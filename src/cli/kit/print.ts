import type { Failure, Warning } from "../../base/errors/errors.js";
import { bareLines } from "../../base/text/lines.js";
import { oneLine, printable } from "../../base/text/text.js";
import { hasPassed } from "../../spec/proof/runs.js";
import type { Envelope, VerifyRun } from "../../spec/schema/shapes.js";
import type { Io } from "./io.js";
import { Terminal } from "./terminal.js";

export function printJson(
  io: Io,
  data: object,
  warnings: readonly Warning[],
  error: Failure | undefined,
  ok = !error,
): void {
  const envelope: Envelope = { ok, error, data: data as Envelope["data"], warnings: [...warnings] };
  // JSON leaves these control characters as they are, and a terminal acts on some.
  const escaped = (char: string): string => `\\u00${char.charCodeAt(0).toString(16)}`;
  io.stdout.write(`${JSON.stringify(envelope).replace(/[\x7f-\x9f]/g, escaped)}\n`);
}

/** Warnings and errors go to standard error, so that standard output stays fit for scripts. */
export function printToStderr(
  io: Io,
  warnings: readonly Warning[],
  failure?: Failure,
  data: { runs?: VerifyRun[] } = {},
): void {
  const terminal = new Terminal(io.stderr, io.env, new Date());
  const lines = warnings.map(({ message }) => `${terminal.paint("yellow", "warning:")} ${oneLine(message)}`);
  const output = failure && data.runs?.findLast((run) => !hasPassed(run))?.output;
  for (const line of output ? bareLines(output) : []) lines.push(terminal.paint("dim", `  | ${printable(line)}`));
  if (failure)
    lines.push(`${terminal.paint("red", "error:")} ${oneLine(failure.message)}`, `  fix: ${oneLine(failure.fix)}`);
  if (lines.length > 0) io.stderr.write(`${lines.join("\n")}\n`);
}
