import type { Outcome } from "../../../base/errors/errors.js";
import type { EventDraft } from "../../../spec/journal/order.js";
import type { Task } from "../../../spec/schema/shapes.js";
import { findTask, taskTitle } from "../../../spec/tasks/tasks.js";
import { settleClaims } from "../../../store/claims/settle.js";
import type { Spec } from "../../../store/read/read-spec.js";
import type { Workspace } from "../../../store/workspace/workspace.js";
import { type Decision, updateSpec } from "../../../store/write/commit.js";
import { type TaskInput, type TaskResult, taskResult } from "../view.js";

/** Changes one task through the write path. `release` says whose claim on it then ends. */
export async function updateTask(
  workspace: Workspace,
  input: TaskInput,
  decide: (spec: Spec, task: Task) => Decision,
  release?: "own claim" | "any claim",
): Promise<Outcome<TaskResult>> {
  const { spec, warnings } = await updateSpec(workspace, input.id, (spec) => decide(spec, findTask(spec, input.task)));
  const released = [findTask(spec, input.task).id];
  if (release) warnings.push(...(await settleClaims(workspace, spec, { released, onlyOwn: release === "own claim" })));
  return { data: taskResult(workspace, spec, input.task), warnings };
}

/** A spec with a required task open is not completed, so an event that opens one reopens the spec too. */
export function reopening(
  { id, state }: Spec,
  task: Pick<Task, "id" | "text" | "optional">,
  event: EventDraft,
): Decision {
  if (state.status !== "completed" || task.optional) return { events: [event] };
  return {
    events: [{ event: "status", status: "in_progress", phase: "execution", next_action: taskTitle(task) }, event],
    warnings: [{ code: "reopened", message: `${id} was completed, and is in progress again` }],
  };
}
