import { proofLevel } from "../../spec/proof/level.js";
import type { Task, TaskView } from "../../spec/schema/shapes.js";
import type { Claim } from "../../spec/tasks/claims.js";
import { buildQueue, failuresOf, type Queue, stateOf } from "../../spec/tasks/queue.js";
import { findTask, isDone } from "../../spec/tasks/tasks.js";
import { knownClaims } from "../../store/claims/stores.js";
import type { Spec } from "../../store/read/read-spec.js";
import { awaitedSpecs } from "../../store/read/related.js";
import type { SpecInput } from "../../store/read/summary.js";
import { hashPaths } from "../../store/snapshot/snapshot.js";
import type { Workspace } from "../../store/workspace/workspace.js";

export interface TaskInput extends SpecInput {
  /** An id that `listTasks` gives. */
  task: string;
}

export interface TaskResult {
  /** The spec's id. */
  id: string;
  task: TaskView;
}

export function queueOf(
  workspace: Workspace,
  spec: Spec,
  claims: ReadonlyMap<string, Claim> = knownClaims(workspace, spec),
): Queue {
  return buildQueue(spec, {
    claims,
    retryCap: workspace.settings.retry_cap,
    awaitedSpecs: awaitedSpecs(workspace, spec),
  });
}

/** The queue, and a way to show any task in the light of it. */
export function taskViewer(
  workspace: Workspace,
  spec: Spec,
  claims: ReadonlyMap<string, Claim> = knownClaims(workspace, spec),
): { queue: Queue; view: (task: Task) => TaskView } {
  const queue = queueOf(workspace, spec, claims);
  const ready = new Set(queue.ready);
  const view = (task: Task): TaskView => {
    const { id, text, optional, batch, line, parent, priority, blocked_by, discovered_from } = task;
    const { done_definition, verify, files } = task;
    const proof = isDone(task) ? spec.state.tasks.get(id)?.proof : undefined;
    const now = proof?.files && hashPaths(workspace, Object.keys(proof.files), proof.files);
    return {
      ...{ id, text, state: stateOf(spec, task), optional, batch, line, parent, priority, blocked_by, discovered_from },
      claimed_by: isDone(task) ? null : (claims.get(id)?.actor ?? null),
      ready: ready.has(task),
      waiting: queue.waiting.get(task)?.reason ?? null,
      failures: failuresOf(spec, task),
      ...{ done_definition, verify, files },
      proof: isDone(task) ? proofLevel(spec, task) : null,
      changed_since_proof: Object.keys(now ?? {}).filter((path) => now?.[path] !== proof?.files?.[path]),
    };
  };
  return { queue, view };
}

export function taskResult(workspace: Workspace, spec: Spec, reference: string): TaskResult {
  return { id: spec.id, task: taskViewer(workspace, spec).view(findTask(spec, reference)) };
}
