import { plural, someOf } from "../../../base/text/text.js";
import type { HandoffEdit } from "../../schema/generated/shapes.js";
import type { MarkEdit } from "../../schema/shapes.js";
import type { EventKind } from "../event-kind.js";
import { knownFields, recordAction, type State } from "../state.js";
import { finish, recordOf } from "../task-record.js";
import { addRule } from "./rule.js";

export const edit: EventKind<"edit"> = {
  apply(state, event) {
    const { id, meta, handoff, batch, marks = [], dropped = [] } = event;
    Object.assign(state, knownFields(meta));
    if (batch !== undefined) state.current_batch = batch;
    for (const { task, text } of marks) if (text !== undefined) recordOf(state, task).text = text;
    for (const task of dropped) finish(state, task, "dropped");
    if (handoff) applyHandoffEdit(state, handoff, id);
    // After history that was adopted from handoff.md, meta.json may only have more of the same words.
    const isTyped = handoff?.next_action !== undefined || !state.checkpoint?.source;
    if (handoff?.next_action !== undefined || meta?.next_action !== undefined)
      recordAction(state, event, isTyped && !event.source);
  },
  describe({ source, meta = {}, handoff, marks = [], reworded = [], dropped = [], batch }) {
    const tasks = (test: (mark: MarkEdit) => boolean): string => someOf(marks.filter(test).map(({ task }) => task));
    const added = marks.filter(({ from }) => from === null).length;
    const details = {
      ...Object.fromEntries(Object.entries(meta).map(([key, value]) => [key, String(value)])),
      ...handoff?.sections,
      added: added > 0 ? plural(added, "task") : undefined,
      ticked: tasks(({ from, to }) => from !== null && to === "x"),
      unticked: tasks(({ from, to }) => from === "x" && to !== null),
      removed: tasks(({ to }) => to === null),
      reworded: someOf(reworded),
      dropped: someOf(dropped),
      batch: batch === null ? "none" : batch,
    };
    return { headline: source ? `state taken from ${source}` : "edited by hand", details };
  },
};

function applyHandoffEdit(state: State, handoff: HandoffEdit, event: string): void {
  if (handoff.next_action !== undefined) state.next_action = handoff.next_action;
  state.blockers = handoff.blockers ?? state.blockers;
  state.completed = handoff.completed ?? state.completed;
  state.evidence = handoff.evidence ?? state.evidence;
  state.decisions = state.decisions.filter(({ text }) => !handoff.dropped_decisions?.includes(text));
  for (const text of handoff.decisions ?? []) state.decisions.push({ text, event });
  state.rules = state.rules.filter(({ text }) => !handoff.dropped_rules?.includes(text));
  for (const text of handoff.rules ?? []) addRule(state, text, event);
  for (const attempt of handoff.attempts ?? []) state.attempts.push({ ...attempt, event });
}
