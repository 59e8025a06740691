import type { Attempt, CheckpointEvent, EditEvent, Fields, JournalEvent, Proof, TaskEvent } from "../schema/shapes.js";
import { inOrder } from "./order.js";
import { type PhaseRecord, trackPhase } from "./phases.js";

/** Something worth carrying forward, with the event that holds it whole. */
export type Noted<Value> = Value & { event: string };

export interface TaskRecord {
  /** The symbol last known to be in the task's box; null once the task is gone. */
  mark: string | null;
  proof?: Proof;
  failures: number;
}

/** Everything that the journal says about a spec. */
export interface State extends Required<Fields> {
  created_at: string;
  /** The latest event. */
  head: { id: string; at: string; actor: string };
  archived_at: string | null;
  /** What `restore` goes back to. */
  beforeArchive: Required<Pick<Fields, "status" | "phase">>;
  checkpoint: CheckpointEvent | null;
  completed: string[];
  evidence: string[];
  decisions: Noted<{ text: string }>[];
  attempts: Noted<Attempt>[];
  tasks: Map<string, TaskRecord>;
  approvedGates: Set<string>;
  features: Set<string>;
  phases: PhaseRecord[];
}

export const FIELD_NAMES = Object.keys(defaultFields()) as (keyof Fields)[];

function defaultFields(): Required<Fields> {
  return {
    title: "",
    spec_kind: "mixed",
    status: "draft",
    phase: "requirements",
    current_batch: null,
    next_action: null,
    blockers: [],
    deliverables: [],
    parent: null,
    after: [],
    last_checkpoint_type: null,
    last_checkpoint_at: null,
  };
}

/** A newer version may set more, and a cloned journal anything at all. */
function knownFields(fields: Fields = {}): Fields {
  return Object.fromEntries(
    FIELD_NAMES.filter((name) => fields[name] !== undefined).map((name) => [name, fields[name]]),
  );
}

export function replay(events: readonly JournalEvent[]): State {
  const state: State = Object.assign(defaultFields(), {
    created_at: "",
    head: { id: "", at: "", actor: "" },
    archived_at: null,
    beforeArchive: { status: "completed", phase: "done" } as const,
    checkpoint: null,
    completed: [],
    evidence: [],
    decisions: [],
    attempts: [],
    tasks: new Map<string, TaskRecord>(),
    approvedGates: new Set<string>(),
    features: new Set<string>(),
    phases: [],
  });
  for (const event of inOrder(events)) {
    for (const change of event.changes ?? []) {
      if (change.op === "mark") setMark(state, change.task, change.to);
      if (change.op === "add") setMark(state, change.task, " ");
    }
    apply(state, event);
    trackPhase(state.phases, state.phase, event);
    state.head = event;
  }
  return state;
}

function apply(state: State, event: JournalEvent): void {
  switch (event.event) {
    case "init":
      // Two branches can each begin a journal; the second beginning must not reset the first.
      if (state.created_at === "") Object.assign(state, knownFields(event.fields), { created_at: event.at });
      break;
    case "checkpoint":
      applyCheckpoint(state, event);
      break;
    case "status":
      Object.assign(state, {
        status: event.status,
        phase: event.phase,
        next_action: event.next_action ?? state.next_action,
      });
      break;
    case "archive":
      if (state.status !== "archived") state.beforeArchive = { status: state.status, phase: state.phase };
      Object.assign(state, { status: "archived", phase: "done", archived_at: event.at });
      break;
    case "restore":
      Object.assign(state, { status: event.status, phase: event.phase, archived_at: null });
      break;
    case "edit":
      applyEdit(state, event);
      break;
    case "task":
      applyTask(state, event);
      break;
    case "attempt":
      state.attempts.push({ ...event.attempt, event: event.id });
      break;
    case "gate":
      for (const key of event.keys) state.approvedGates.add(key);
      break;
    case "note":
      if (event.as === "decision") state.decisions.push({ text: event.text, event: event.id });
      break;
    case "feature":
      state.features.add(event.spec);
      break;
  }
}

function applyCheckpoint(state: State, event: CheckpointEvent): void {
  state.checkpoint = event;
  state.status = event.status;
  state.phase = event.phase;
  state.current_batch = event.batch;
  state.next_action = event.next_action;
  state.blockers = event.blockers;
  state.completed = event.completed;
  state.evidence = event.evidence;
  state.last_checkpoint_type = event.type;
  state.last_checkpoint_at = event.at;
  for (const text of event.decisions ?? []) state.decisions.push({ text, event: event.id });
  for (const proof of event.proofs ?? []) recordOf(state, proof.task).proof = proof;
  const { failure = "", cause, correction } = event;
  if (failure || cause || correction) state.attempts.push({ failure, cause, correction, event: event.id });
}

function applyEdit(state: State, { id, meta, handoff, marks = [], batch }: EditEvent): void {
  Object.assign(state, knownFields(meta));
  if (batch !== undefined) state.current_batch = batch;
  for (const { task, to } of marks) setMark(state, task, to);
  if (!handoff) return;
  if (handoff.next_action !== undefined) state.next_action = handoff.next_action;
  state.blockers = handoff.blockers ?? state.blockers;
  state.completed = handoff.completed ?? state.completed;
  state.evidence = handoff.evidence ?? state.evidence;
  state.decisions = state.decisions.filter(({ text }) => !handoff.dropped_decisions?.includes(text));
  for (const text of handoff.decisions ?? []) state.decisions.push({ text, event: id });
  for (const attempt of handoff.attempts ?? []) state.attempts.push({ ...attempt, event: id });
}

function applyTask(state: State, event: TaskEvent): void {
  const record = recordOf(state, event.task);
  if (event.proof) record.proof = event.proof;
  if (event.action === "fail") record.failures += 1;
  if (event.action === "reset") record.failures = 0;
  if (event.attempt)
    state.attempts.push({ ...event.attempt, failure: `${event.task}: ${event.attempt.failure}`, event: event.id });
}

function setMark(state: State, task: string, mark: string | null): void {
  const record = recordOf(state, task);
  record.mark = mark;
  // A proof speaks for one tick. A box that is cleared and ticked again has none.
  if (mark !== "x") record.proof = undefined;
}

function recordOf(state: State, task: string): TaskRecord {
  const record = state.tasks.get(task) ?? { mark: null, failures: 0 };
  state.tasks.set(task, record);
  return record;
}
