import { describeRun } from "../../proof/runs.js";
import type { EventKind } from "../event-kind.js";
import { finish, recordOf, recordProofs, snapshotAtStart } from "../task-record.js";
import { attemptDetails } from "./attempt.js";

export const task: EventKind<"task"> = {
  apply(state, event) {
    const { action, task, text, proof, attempt, snapshot } = event;
    const { turn } = state;
    const record = recordOf(state, task);
    record.text = text ?? record.text;
    state.branch = snapshot?.git?.branch ?? state.branch;
    if (proof) recordProofs(state, [{ ...proof, task }], event.runs, snapshot?.git?.digest);
    // Starting again renews the claim. What changed since the first start is still this task's work.
    if (action === "start") record.begun = { turn, event: { ...event, snapshot: snapshotAtStart(record) ?? snapshot } };
    if (action === "drop") finish(state, task, "dropped");
    if (action === "fail")
      Object.assign(record, { failures: record.failures + 1, failedTurn: turn, failedProof: undefined });
    if (action === "reset") Object.assign(record, { failures: 0, failedProof: undefined, finished: undefined });
    if (attempt)
      state.attempts.push({ ...attempt, failure: `${task}: ${attempt.failure}`, tasks: [task], event: event.id });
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
