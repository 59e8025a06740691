import { fingerprint, foldCase, groupBy, unique, withoutFormatting } from "../../base/text/text.js";
import type { Approval, State, TaskRecord } from "../journal/state.js";
import type { Gate, GateEvent, ParsedTasks, Task } from "../schema/shapes.js";
import { saysTheSame } from "./likeness.js";

/*
 * An approval belongs to a gate's words and to the work that it stood behind. So it survives edits around the gate,
 * and never passes to another gate with the same words.
 */

const END = "end";
const MOST_NEIGHBOURS = 10;

function keyOf(text: string, place = ""): string {
  return fingerprint(`${foldCase(withoutFormatting(text))}#${place}`).slice(0, 12);
}

/** The first release knows a gate by its words, and one of several with the same words also by the task that follows. */
export function assignGateKeys(gates: readonly Gate[], tasks: readonly Task[]): void {
  const counts = groupBy(gates, ({ text }) => keyOf(text));
  let next = 0;
  for (const gate of gates) {
    while ((tasks[next]?.line ?? gate.line) < gate.line) next++;
    const [worded, placed] = [keyOf(gate.text), keyOf(gate.text, tasks[next]?.id ?? END)];
    gate.key = counts.get(worded)?.length === 1 ? worded : placed;
    gate.keys_to_record = unique([gate.key, placed]);
  }
}

/** What an event records of a gate. */
export function placeOfGate({ gates, tasks }: ParsedTasks, gate: Gate): Pick<GateEvent, "keys" | "after" | "before"> {
  const twin = gates.findLast(({ line, text }) => line < gate.line && saysTheSame(text, gate.text));
  const after = tasks.filter(({ line }) => line < gate.line && line > (twin?.line ?? 0)).slice(-MOST_NEIGHBOURS);
  const before = tasks.find(({ line }) => line >= gate.line);
  return { keys: gate.keys_to_record, after: after.map(({ id }) => id), before: before?.id };
}

export function approvalOf({ tasks, turn }: State, event: GateEvent): Approval {
  const { keys, text } = event;
  const next = event.after
    ? (event.before ?? END)
    : [END, ...tasks.keys()].find((id) => keys.includes(keyOf(text, id)));
  const after = event.after?.flatMap((id) => tasks.get(id) ?? []);
  return { turn, event, after, before: next === END ? null : tasks.get(next ?? ""), wasUnique: keys.length > 1 };
}

/** The gates that are approved, each with its first approval. */
export function approvedGates({ state, tasks }: { state: State; tasks: ParsedTasks }): Map<Gate, Approval> {
  const approved = new Map<Gate, Approval>();
  for (const approval of state.approvals) {
    const gate = gateOf(approval, state, tasks, approved);
    if (gate && !approved.has(gate)) approved.set(gate, approval);
  }
  return approved;
}

function withItsWords({ keys, text }: GateEvent, gates: readonly Gate[]): Gate[] {
  // The event's text is masked, and its keys were made before that.
  const same = gates.filter((gate) => gate.keys_to_record.some((key) => keys.includes(key)))[0]?.text ?? text;
  const exact = gates.filter((gate) => keyOf(gate.text) === keyOf(same));
  return exact.length > 0 ? exact : gates.filter((gate) => saysTheSame(gate.text, text));
}

function gateOf(
  approval: Approval,
  state: State,
  { gates, tasks }: ParsedTasks,
  approved: ReadonlyMap<Gate, Approval>,
): Gate | undefined {
  const { after, before, wasUnique, turn, event } = approval;
  const candidates = withItsWords(event, gates);
  const recordOf = ({ id }: Task): TaskRecord | undefined => state.tasks.get(id);
  const own = tasks.filter((task) => after?.some((record) => record === recordOf(task)));
  const leadsOn = (gate: Gate): boolean => {
    const next = tasks.find((task) => task.line >= gate.line && (recordOf(task)?.bornTurn ?? turn + 1) <= turn);
    return before === undefined ? event.keys.includes(gate.key) : (next ? recordOf(next) : null) === before;
  };

  const [only, another] = candidates;
  if (only && !another && wasUnique) {
    const last = tasks.findLast(({ line }) => line < only.line);
    // Moved behind another batch, it asks about other work.
    const isMoved = own.length > 0 && last && !own.some(({ batch }) => batch === last.batch);
    return isMoved && !(before && leadsOn(only)) ? undefined : only;
  }

  const scored = candidates.map((gate, index) => {
    const isBehind = ({ line }: Task): boolean => line < gate.line && line > (candidates[index - 1]?.line ?? 0);
    const behind = own.filter(isBehind);
    // The gate that stood before this task is gone, and its tasks have run together with the next one's.
    const isOverrun = tasks.some((task) => recordOf(task) === before && isBehind(task)) && !leadsOn(gate);
    if (isOverrun || (behind.length === 0 && Boolean(after?.length) && (own.length > 0 || !wasUnique)))
      return { gate, score: 0 };
    const score =
      behind.length / Math.max(1, own.length) + Number(leadsOn(gate)) + Number(behind.at(-1) === (own.at(-1) ?? null));
    return { gate, score: score > 0 && after && approved.has(gate) ? score - 0.01 : score };
  });
  const best = scored.reduce((most, { score }) => Math.max(most, score), 0);
  return scored.find(({ score }) => score > 0 && score === best)?.gate;
}
