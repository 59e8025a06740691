import { describeRun } from "../../proof/runs.js";
import type { EventKind } from "../event-kind.js";
import { recordOf } from "../state.js";
import { attemptDetails } from "./attempt.js";

export const task: EventKind<"task"> = {
  apply(state, event) {
    const record = recordOf(state, event.task);
    if (event.proof) record.proof = event.proof;
    if (event.action === "fail") record.failures += 1;
    if (event.action === "reset") record.failures = 0;
    if (event.attempt)
      state.attempts.push({ ...event.attempt, failure: `${event.task}: ${event.attempt.failure}`, event: event.id });
  },
  describe: ({ action, task, text, proof, runs, reason, attempt }) => ({
    headline: `task ${action}: ${task}${proof ? ` (${proof.level})` : ""}`,
    details: {
      task: text,
      verify: runs?.map(describeRun),
      evidence: proof?.evidence,
      reason: reason ?? proof?.reason,
      ...attemptDetails(attempt),
    },
  }),
};
