import type { Outcome } from "../../base/errors/errors.js";
import { approvedGates } from "../../spec/identity/gates.js";
import type { Gate, Progress, TaskView } from "../../spec/schema/shapes.js";
import { progressOf } from "../../spec/tasks/tasks.js";
import { knownClaims } from "../../store/claims/stores.js";
import { currentClaims } from "../../store/claims/update.js";
import { openSpec } from "../../store/read/choose-spec.js";
import type { Spec } from "../../store/read/read-spec.js";
import { readingWarnings } from "../../store/read/reading-warnings.js";
import type { SpecInput } from "../../store/read/summary.js";
import type { Workspace } from "../../store/workspace/workspace.js";
import { taskViewer } from "./view.js";

export interface ListTasksInput extends SpecInput {
  /** Only those that can be started, in the order in which they are offered. */
  ready?: boolean;
}

export interface GateView extends Pick<Gate, "id" | "text" | "line"> {
  approved: boolean;
}

export interface TaskList {
  id: string;
  progress: Progress;
  tasks: TaskView[];
  gates: GateView[];
}

export async function listTasks(workspace: Workspace, input: ListTasksInput = {}): Promise<Outcome<TaskList>> {
  const spec = await openSpec(workspace, input.id);
  // Only an offer of work is worth a trip to the remote; the full list works offline.
  const { queue, view } = taskViewer(
    workspace,
    spec,
    knownClaims(workspace, spec, input.ready ? currentClaims(workspace, spec) : undefined),
  );
  const tasks = (input.ready ? queue.ready : spec.tasks.tasks).map(view);
  return {
    data: { id: spec.id, progress: progressOf(spec.tasks.tasks), tasks, gates: gateViews(spec) },
    warnings: readingWarnings(spec),
  };
}

export function gateViews(spec: Spec): GateView[] {
  const approved = approvedGates(spec);
  return spec.tasks.gates.map((gate) => ({
    id: gate.id,
    text: gate.text,
    line: gate.line,
    approved: approved.has(gate),
  }));
}
