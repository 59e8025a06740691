import { commandLine } from "../../../base/text/text.js";
import type { EventKind } from "../event-kind.js";

export const step: EventKind<"step"> = {
  apply({ openRuns }, { action, step, run }) {
    if (action === "start") openRuns.set(step, run);
    else if (openRuns.get(step) === run) openRuns.delete(step);
  },
  describe: ({ step, state, command, reason, exit_code }) => ({
    headline: `step ${step}: ${state ?? "started"}`,
    details: { command: command && commandLine(command), reason, "exit code": exit_code?.toString() },
  }),
};
