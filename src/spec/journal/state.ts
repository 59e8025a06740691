import type { Attempt, CheckpointEvent, Fields, Proof } from "../schema/shapes.js";
import type { PhaseRecord } from "./phases.js";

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
export function knownFields(fields: Fields = {}): Fields {
  return Object.fromEntries(
    FIELD_NAMES.filter((name) => fields[name] !== undefined).map((name) => [name, fields[name]]),
  );
}

export function emptyState(): State {
  return Object.assign(defaultFields(), {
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
}

export function setMark(state: State, task: string, mark: string | null): void {
  const record = recordOf(state, task);
  record.mark = mark;
  // A proof speaks for one tick. A box that is cleared and ticked again has none.
  if (mark !== "x") record.proof = undefined;
}

export function recordOf(state: State, task: string): TaskRecord {
  const record = state.tasks.get(task) ?? { mark: null, failures: 0 };
  state.tasks.set(task, record);
  return record;
}
