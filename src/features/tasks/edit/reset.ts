import type { Outcome } from "../../../base/errors/outcome.js";
import type { Change } from "../../../spec/schema/shapes.js";
import { findTask, markChange, reopenBatch } from "../../../spec/tasks/tasks.js";
import { settleClaims } from "../../../store/claims/settle.js";
import type { Workspace } from "../../../store/workspace/workspace.js";
import { updateSpec } from "../../../store/write/commit.js";
import { type TaskInput, type TaskResult, taskResult } from "../view.js";
import { reopening } from "./reopening.js";

/** Makes a task open again: not ticked, dropped, claimed or failed. */
export async function resetTask(workspace: Workspace, input: TaskInput): Promise<Outcome<TaskResult>> {
  const { spec, warnings } = await updateSpec(workspace, input.id, (spec) => {
    const task = findTask(spec, input.task);
    const undrop: Change[] =
      task.dropped === null ? [] : [{ op: "field", task: task.id, name: "dropped", from: task.dropped, to: null }];
    const changes = [
      ...markChange(task, " "),
      ...undrop,
      ...(task.optional ? [] : reopenBatch(spec.tasks, task.batch)),
    ];
    return reopening(spec, task, { event: "task", action: "reset", task: task.id, text: task.text, changes });
  });
  warnings.push(...(await settleClaims(workspace, spec, { released: [findTask(spec, input.task).id] })));
  return { data: taskResult(workspace, spec, input.task), warnings };
}
