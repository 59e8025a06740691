import type { Outcome } from "../../model/outcome.js";
import type { Gate, Progress, TaskView } from "../../model/shapes.js";
import { isApproved, progressOf } from "../../model/tasks.js";
import { chooseSpec } from "../../workspace/choose-spec.js";
import { knownClaims } from "../../workspace/claims.js";
import { readSpec, type Spec } from "../../workspace/read-spec.js";
import { currentClaims } from "../../workspace/update-claims.js";
import type { Workspace } from "../../workspace/workspace.js";
import { readingWarnings } from "../reading-warnings.js";
import type { SpecInput } from "../summary.js";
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
  const spec = readSpec(workspace, await chooseSpec(workspace, input.id));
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
  return spec.tasks.gates.map((gate) => ({
    id: gate.id,
    text: gate.text,
    line: gate.line,
    approved: isApproved(spec, gate),
  }));
}
