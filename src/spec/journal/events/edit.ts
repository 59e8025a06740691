import { plural, someOf } from "../../../base/text/text.js";
import type { MarkEdit } from "../../schema/shapes.js";
import type { EventKind } from "../event-kind.js";
import { knownFields } from "../state.js";

export const edit: EventKind<"edit"> = {
  apply(state, { id, meta, handoff, batch }) {
    Object.assign(state, knownFields(meta));
    if (batch !== undefined) state.current_batch = batch;
    if (!handoff) return;
    if (handoff.next_action !== undefined) state.next_action = handoff.next_action;
    state.blockers = handoff.blockers ?? state.blockers;
    state.completed = handoff.completed ?? state.completed;
    state.evidence = handoff.evidence ?? state.evidence;
    state.decisions = state.decisions.filter(({ text }) => !handoff.dropped_decisions?.includes(text));
    for (const text of handoff.decisions ?? []) state.decisions.push({ text, event: id });
    for (const attempt of handoff.attempts ?? []) state.attempts.push({ ...attempt, event: id });
  },
  describe({ source, meta = {}, handoff, marks = [], batch }) {
    const tasks = (test: (mark: MarkEdit) => boolean): string => someOf(marks.filter(test).map(({ task }) => task));
    const added = marks.filter(({ from }) => from === null).length;
    const details = {
      ...Object.fromEntries(Object.entries(meta).map(([key, value]) => [key, String(value)])),
      ...handoff?.sections,
      added: added > 0 ? plural(added, "task") : undefined,
      ticked: tasks(({ from, to }) => from !== null && to === "x"),
      unticked: tasks(({ from, to }) => from === "x" && to !== null),
      removed: tasks(({ to }) => to === null),
      batch: batch === null ? "none" : batch,
    };
    return { headline: source ? `state taken from ${source}` : "edited by hand", details };
  },
};
