import { commandLine } from "../../../base/text/text.js";
import type { EventKind } from "../event-kind.js";

export const step: EventKind<"step"> = {
  describe: ({ step, state, command, reason, exit_code }) => ({
    headline: `step ${step}: ${state ?? "started"}`,
    details: { command: command && commandLine(command), reason, "exit code": exit_code?.toString() },
  }),
};
