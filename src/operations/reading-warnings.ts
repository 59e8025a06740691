import { hazardRemarks } from "../documents/checks.js";
import type { Warning } from "../model/shapes.js";
import { journalWarnings, type Reading } from "../workspace/read-spec.js";

/** Reasons why what was read may not be all that was written. */
export function readingWarnings(spec: Reading): Warning[] {
  const hazards = spec.tasks ? hazardRemarks(spec.tasks).slice(0, 5) : [];
  return [
    ...journalWarnings(spec),
    ...hazards.map(({ rule, line, message }) => ({ code: rule, message: `${spec.path}/tasks.md:${line}: ${message}` })),
  ];
}
