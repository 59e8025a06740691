import { duration } from "../../base/text/time.js";
import type { VerifyRun } from "../schema/shapes.js";

/** `npm test (exit 0, 12 s)` */
export function describeRun({ command, exit_code, duration_ms, timed_out }: VerifyRun): string {
  return `${command} (${timed_out ? "timed out" : `exit ${exit_code}`}, ${duration(duration_ms)})`;
}

export function hasPassed({ exit_code, timed_out }: VerifyRun): boolean {
  return exit_code === 0 && !timed_out;
}
