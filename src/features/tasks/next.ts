import type { Outcome } from "../../base/errors/errors.js";
import type { TaskView } from "../../spec/schema/shapes.js";
import { type Claim, lease } from "../../spec/tasks/claims.js";
import { whyNothingIsReady } from "../../spec/tasks/queue.js";
import { knownClaims } from "../../store/claims/stores.js";
import { currentClaims, updateClaims } from "../../store/claims/update.js";
import { openSpec } from "../../store/read/choose-spec.js";
import { readSpec, type Spec, writable } from "../../store/read/read-spec.js";
import { readingWarnings } from "../../store/read/reading-warnings.js";
import type { SpecInput } from "../../store/read/summary.js";
import type { Workspace } from "../../store/workspace/workspace.js";
import { markStarted } from "./start.js";
import { taskViewer } from "./view.js";

export interface NextTaskInput extends SpecInput {
  /** Take the task in the same step, so that nobody else is given it. */
  claim?: boolean;
}

export interface NextTask {
  id: string;
  task: TaskView | null;
  /** Why nothing is ready. */
  reason?: string;
}

export async function nextTask(workspace: Workspace, input: NextTaskInput = {}): Promise<Outcome<NextTask>> {
  const spec = await openSpec(workspace, input.id);
  const warnings = readingWarnings(spec);
  if (!input.claim) return { data: offer(workspace, spec, currentClaims(workspace, spec)), warnings };

  let data = offer(workspace, writable(spec), []);
  await updateClaims(workspace, spec, (claims, me) => {
    // Read again: the task may have been finished while we waited for the lock.
    data = offer(workspace, readSpec(workspace, spec), claims);
    const id = data.task?.id;
    if (id === undefined) return claims;
    return [
      ...claims.filter(({ task }) => task !== id),
      lease(id, me, workspace.now(), workspace.settings.claim_minutes),
    ];
  });
  return data.task ? markStarted(workspace, spec, data.task.id) : { data, warnings };
}

function offer(workspace: Workspace, spec: Spec, claims: Claim[]): NextTask {
  const { queue, view } = taskViewer(workspace, spec, knownClaims(workspace, spec, claims));
  const [task] = queue.ready;
  return task ? { id: spec.id, task: view(task) } : { id: spec.id, task: null, reason: whyNothingIsReady(spec, queue) };
}
