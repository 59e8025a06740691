import { clip } from "../../../base/text/text.js";
import type { Attempt } from "../../schema/shapes.js";
import type { Details, EventKind } from "../event-kind.js";
import { recordOf } from "../task-record.js";

export const attempt: EventKind<"attempt"> = {
  apply(state, event) {
    const { attempt, tasks, runs, id } = event;
    state.attempts.push({ ...attempt, tasks, command: runs.at(-1)?.command, event: id });
    for (const task of tasks) recordOf(state, task).failedProof = { turn: state.turn, event };
  },
  describe: (event) => ({ headline: "failed attempt", details: attemptDetails(event.attempt) }),
};

export function attemptDetails({ failure, cause, correction }: Partial<Attempt> = {}): Details {
  return { failure, cause, correction };
}

export function describeAttempt({ failure, cause, correction }: Attempt): string {
  return [clip(failure, 200), cause && `Cause: ${clip(cause, 200)}`, correction && `Correction: ${correction}`]
    .filter(Boolean)
    .join(" | ");
}
