import { maskedExcerpt } from "../../base/masking/credentials.js";
import type { EditEvent, EventBase, Task } from "../schema/shapes.js";
import type { SpecTasks } from "../tasks/tasks.js";
import { approvedGates } from "./gates.js";
import { saysTheSame } from "./likeness.js";
import { gateExcerpt, removedGates } from "./vanished.js";
import { hashIn, saysDropped, taskTextHash, wordingOf } from "./wording.js";

/* What an event records of the tasks' words, so that the journal alone can tell what a person has changed since. */

type Plan = Omit<SpecTasks, "id">;

/** A journal need not hold a second copy of a long list. */
const MOST_QUOTED = 200;

/** The wording and the text of each task that the journal has none of, or another. */
export function newWording({ state, tasks }: Plan): Pick<EventBase, "wording" | "texts" | "gates"> | undefined {
  const news = tasks.tasks.filter((task) => state.tasks.get(task.id)?.wording !== wordingOf(task));
  const present = tasks.gates.map(gateExcerpt);
  const gates = present.join("\n") === state.gates.join("\n") ? undefined : { gates: present };
  if (news.length === 0) return gates;
  const unquoted = news.filter((task) => {
    const text = state.tasks.get(task.id)?.text;
    return text === undefined || taskTextHash({ text }) !== taskTextHash(task);
  });
  const texts = unquoted.length > MOST_QUOTED ? [] : unquoted.map(({ id, text }) => [id, maskedExcerpt(text, 400)]);
  return {
    ...gates,
    wording: Object.fromEntries(news.map((task) => [task.id, wordingOf(task)])),
    ...(texts.length > 0 && { texts: Object.fromEntries(texts) }),
  };
}

type WordingEdits = Pick<EditEvent, "reworded" | "respelled" | "dropped">;

/** The tasks that were reworded or dropped by hand. Of one whose wording was never recorded, nothing can be said. */
export function wordingEdits({
  state,
  tasks,
}: Plan): (WordingEdits & Pick<EditEvent, "removed_gates" | "lapsed">) | undefined {
  let edits: WordingEdits | undefined;
  const add = (kind: keyof WordingEdits, { id }: Task): void => {
    edits ??= {};
    edits[kind] ??= [];
    edits[kind].push(id);
  };
  for (const task of tasks.tasks) {
    const { wording, mark, text = "" } = state.tasks.get(task.id) ?? {};
    if (wording === undefined || mark === null) continue;
    if (hashIn(wording) !== taskTextHash(task)) add(saysTheSame(text, task.text) ? "respelled" : "reworded", task);
    if (task.dropped !== null && !saysDropped(wording)) add("dropped", task);
  }
  // As many gates as before means that one was reworded, and so still waits.
  if (tasks.gates.length >= state.gates.length) return edits;
  // Or a later gate with the same words would inherit the approval.
  const standing = new Set(approvedGates({ state, tasks }).values());
  const lapsed = state.approvals.filter((approval) => !standing.has(approval)).map(({ event }) => event.id);
  return { ...edits, removed_gates: removedGates(state, tasks), lapsed };
}
