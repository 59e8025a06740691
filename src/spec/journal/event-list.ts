import { makeRoom, renumber, withPresentIds } from "../identity/task-ids.js";
import type { Following, JournalEvent } from "../schema/shapes.js";
import type { EventKind } from "./event-kind.js";
import { archive } from "./events/archive.js";
import { attempt } from "./events/attempt.js";
import { checkpoint } from "./events/checkpoint.js";
import { dep } from "./events/dep.js";
import { edit } from "./events/edit.js";
import { feature } from "./events/feature.js";
import { gate } from "./events/gate.js";
import { init } from "./events/init.js";
import { note } from "./events/note.js";
import { repair } from "./events/repair.js";
import { restore } from "./events/restore.js";
import { retire } from "./events/retire.js";
import { rule } from "./events/rule.js";
import { status } from "./events/status.js";
import { step } from "./events/step.js";
import { task } from "./events/task.js";
import { verify } from "./events/verify.js";
import { inOrder } from "./order.js";
import { trackPhase } from "./phases.js";
import { emptyState, isAtRest, type State } from "./state.js";
import { reword, setMark } from "./task-record.js";

type EventName = JournalEvent["event"];

const EVENT_KINDS: { [Name in EventName]: EventKind<Name> } = {
  init,
  checkpoint,
  status,
  archive,
  restore,
  edit,
  task,
  attempt,
  verify,
  dep,
  gate,
  note,
  rule,
  retire,
  feature,
  repair,
  step,
};

/** Undefined for an event from a newer version. */
function kindOf({ event }: JournalEvent): EventKind<EventName> | undefined {
  return Object.hasOwn(EVENT_KINDS, event) ? (EVENT_KINDS[event] as EventKind<EventName>) : undefined;
}

/** The state that a set of events gives, whatever their order in the file. */
export function replay(events: readonly JournalEvent[]): State {
  const state = emptyState();
  for (const stored of inOrder(events)) {
    state.turn += 1;
    const { blockers } = state;
    if (stored.event === "edit" && stored.renamed) renumber(state, stored.renamed);
    const event = withPresentIds(state, stored);
    for (const [task, mark, isNew] of marksSetBy(event)) {
      if (isNew) makeRoom(state, task, event.wording?.[task]);
      // Two branches can each journal the same new line, and one may have worked on it since.
      const isKnown = isNew && event.wording && (state.tasks.get(task)?.mark ?? null) !== null;
      if (!isKnown || mark !== " ") setMark(state, event, task, mark);
    }
    kindOf(event)?.apply?.(state, event);
    for (const task in event.wording) reword(state, task, event.wording[task] ?? "", event.texts?.[task]);
    if (event.follows) follow(state, event.follows);
    if (state.blockers !== blockers) noteBlockers(state, event);
    trackPhase(state.phases, state.phase, event);
    state.head = event;
  }
  return state;
}

/** After a merge the status may be one that a command chose on the other branch, which then stands. */
function follow(state: State, { begun, batch }: Following): void {
  if (batch !== undefined) state.current_batch = batch;
  if (!begun) return;
  if (isAtRest(state)) state.status = "in_progress";
  if (state.phase === "requirements") state.phase = "execution";
  // A spec in progress is not valid without one.
  state.next_action ??= "Work through tasks.md";
}

function noteBlockers(state: State, event: JournalEvent): void {
  const { raised, turn } = state;
  state.raised = new Map(state.blockers.map((blocker) => [blocker, raised.get(blocker) ?? { turn, event }]));
  for (const [blocker, moment] of raised) if (!state.raised.has(blocker)) state.lifted.set(blocker, moment);
}

/** The boxes that an event changed, whether specctl wrote them or a person did. Null is for a task that is gone. */
export function marksSetBy(event: JournalEvent): [task: string, mark: string | null, isNew: boolean][] {
  const marks: [string, string | null, boolean][] = [];
  for (const change of event.changes ?? []) {
    if (change.op === "mark") marks.push([change.task, change.to, false]);
    if (change.op === "add") marks.push([change.task, " ", true]);
  }
  if (event.event === "edit") for (const { task, from, to } of event.marks ?? []) marks.push([task, to, from === null]);
  return marks;
}

/** An event in words: a headline, and `label: text` lines. */
export function describeEvent(event: JournalEvent): { headline: string; details: string[] } {
  const { headline = `${event.event} (from a newer version)`, details = {} } = kindOf(event)?.describe(event) ?? {};
  const lines = Object.entries(details).flatMap(([label, value]) =>
    [value].flat().flatMap((text) => (text ? `${label}: ${text}` : [])),
  );
  return { headline, details: lines };
}
