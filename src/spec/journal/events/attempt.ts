import type { Attempt } from "../../schema/shapes.js";
import type { Details, EventKind } from "../event-kind.js";

export const attempt: EventKind<"attempt"> = {
  apply(state, event) {
    state.attempts.push({ ...event.attempt, event: event.id });
  },
  describe: (event) => ({ headline: "failed attempt", details: attemptDetails(event.attempt) }),
};

export function attemptDetails({ failure, cause, correction }: Partial<Attempt> = {}): Details {
  return { failure, cause, correction };
}
