import { usageError } from "../../../base/errors/errors.js";
import { checkValueSizes } from "../../../base/errors/limits.js";
import type { Outcome } from "../../../base/errors/outcome.js";
import { hasText } from "../../../base/text/text.js";
import type { Change } from "../../../spec/schema/shapes.js";
import { fieldValues } from "../../../spec/tasks/read.js";
import { isPlaceholder } from "../../../spec/tasks/syntax.js";
import { checkUnfinished, closeBatches, findTask } from "../../../spec/tasks/tasks.js";
import { settleClaims } from "../../../store/claims/settle.js";
import type { Workspace } from "../../../store/workspace/workspace.js";
import { updateSpec } from "../../../store/write/commit.js";
import { type TaskInput, type TaskResult, taskResult } from "../view.js";

export interface DropTaskInput extends TaskInput {
  reason: string;
}

/** Gives a task up. It stays in tasks.md with the reason, and holds nothing back. */
export async function dropTask(workspace: Workspace, input: DropTaskInput): Promise<Outcome<TaskResult>> {
  const { reason } = input;
  checkValueSizes(input);
  if (!hasText(reason) || isPlaceholder(reason))
    throw usageError("a dropped task needs a reason", 'add --reason "Why it is not needed"');
  const { spec, warnings } = await updateSpec(workspace, input.id, (spec) => {
    const task = findTask(spec, input.task);
    checkUnfinished(spec, task);
    const field: Change = {
      op: "field",
      task: task.id,
      name: "dropped",
      from: fieldValues(spec.tasks, task, "dropped")[0] ?? null,
      to: reason,
    };
    return {
      events: [
        {
          event: "task",
          action: "drop",
          task: task.id,
          text: task.text,
          reason,
          changes: [field, ...closeBatches(spec.tasks, [task])],
        },
      ],
    };
  });
  warnings.push(...(await settleClaims(workspace, spec, { released: [findTask(spec, input.task).id] })));
  return { data: taskResult(workspace, spec, input.task), warnings };
}
