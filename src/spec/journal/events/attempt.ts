import { clip, someOf } from "../../../base/text/text.js";
import { hashOfRun } from "../../proof/commands.js";
import { isMistyped } from "../../proof/runs.js";
import type { Attempt } from "../../schema/shapes.js";
import type { Details, EventKind } from "../event-kind.js";
import { recordOf } from "../task-record.js";

export const attempt: EventKind<"attempt"> = {
  apply(state, event) {
    const { attempt, tasks, regressed, runs, id, words, given } = event;
    const failed = runs.at(-1);
    state.attempts.push({ ...attempt, tasks, command: failed?.command, event: id });
    // Whoever forced the completion did not know of this.
    if (regressed) state.isUnguarded = false;
    const regressions = new Set(regressed);
    for (const task of tasks) {
      const record = recordOf(state, task);
      // Its proof stands: this was a further command, or another branch has proven it meanwhile.
      if (words && record.proof && !regressions.has(task)) continue;
      record[regressions.has(task) ? "regressed" : "failedProof"] = { turn: state.turn, event };
      // The first release named all the tasks of a checkpoint, whichever one's command had failed.
      if (!failed || isMistyped(failed) || (!words && tasks.length > 1)) continue;
      record.failed ??= new Map();
      for (const run of runs) record.failed.delete(hashOfRun(run));
      record.failed.set(hashOfRun(failed), { command: failed.command, wasWritten: words !== undefined && !given });
    }
  },
  describe: ({ attempt, regressed }) => ({
    headline: regressed ? `regressed: ${someOf(regressed)}` : "failed attempt",
    details: attemptDetails(attempt),
  }),
};

export function attemptDetails({ failure, cause, correction }: Partial<Attempt> = {}): Details {
  return { failure, cause, correction };
}

export function describeAttempt({ failure, cause, correction }: Attempt): string {
  return [clip(failure, 200), cause && `Cause: ${clip(cause, 200)}`, correction && `Correction: ${correction}`]
    .filter(Boolean)
    .join(" | ");
}
