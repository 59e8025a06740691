import { proofLevel } from "../../spec/proof/level.js";
import type { StartWith, Task, TaskView } from "../../spec/schema/shapes.js";
import type { Claim } from "../../spec/tasks/claims.js";
import { failuresOf, type Queue, stateOf } from "../../spec/tasks/queue.js";
import { findTask, isDone } from "../../spec/tasks/tasks.js";
import { knownClaims } from "../../store/claims/stores.js";
import { queueOf, stepOf } from "../../store/read/next-step.js";
import { changedSinceProof, doubtFinder } from "../../store/read/proofs.js";
import type { Spec } from "../../store/read/read-spec.js";
import type { SpecInput } from "../../store/read/summary.js";
import type { Workspace } from "../../store/workspace/workspace.js";

export interface TaskInput extends SpecInput {
  /** An id that `listTasks` gives. */
  task: string;
}

export interface TaskResult {
  /** The spec's id. */
  id: string;
  task: TaskView;
  /** What to do now. */
  start_with: StartWith;
}

/** The queue, and a way to show any task in the light of it. */
export function taskViewer(
  workspace: Workspace,
  spec: Spec,
  claims: ReadonlyMap<string, Claim> = knownClaims(workspace, spec),
): { queue: Queue; view: (task: Task) => TaskView } {
  const queue = queueOf(workspace, spec, claims);
  const ready = new Set(queue.ready);
  const doubtsOf = doubtFinder(workspace, spec);
  const view = (task: Task): TaskView => {
    const { id, text, optional, batch, line, parent, priority, blocked_by, discovered_from } = task;
    const { done_definition, verify, files } = task;
    return {
      ...{ id, text, state: stateOf(spec, task), optional, batch, line, parent, priority, blocked_by, discovered_from },
      claimed_by: isDone(task) ? null : (claims.get(id)?.actor ?? null),
      ready: ready.has(task),
      waiting: queue.waiting.get(task)?.reason ?? null,
      failures: failuresOf(spec, task),
      ...{ done_definition, verify, files },
      proof: isDone(task) ? proofLevel(spec, task, workspace.settings.verify) : null,
      changed_since_proof: changedSinceProof(workspace, spec, task),
      doubts: doubtsOf(task),
    };
  };
  return { queue, view };
}

export function taskResult(workspace: Workspace, spec: Spec, reference: string): TaskResult {
  const claims = knownClaims(workspace, spec);
  const task = taskViewer(workspace, spec, claims).view(findTask(spec, reference));
  return { id: spec.id, task, start_with: stepOf(workspace, spec, { claims }).step };
}
