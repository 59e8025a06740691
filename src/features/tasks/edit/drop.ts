import { type Outcome, usageError } from "../../../base/errors/errors.js";
import { checkValueSizes } from "../../../base/errors/limits.js";
import { hasText } from "../../../base/text/text.js";
import type { Change, Task } from "../../../spec/schema/shapes.js";
import { clearedWith } from "../../../spec/tasks/blocked-tasks.js";
import { fieldValues } from "../../../spec/tasks/read.js";
import { isPlaceholder } from "../../../spec/tasks/syntax.js";
import { checkUnfinished, closeBatches } from "../../../spec/tasks/tasks.js";
import type { Spec } from "../../../store/read/read-spec.js";
import type { Workspace } from "../../../store/workspace/workspace.js";
import type { Decision } from "../../../store/write/commit.js";
import type { TaskInput, TaskResult } from "../view.js";
import { updateTask } from "./update-task.js";

export interface DropTaskInput extends TaskInput {
  reason: string;
}

/** Gives a task up. It stays in tasks.md with the reason, and holds nothing back. */
export async function dropTask(workspace: Workspace, input: DropTaskInput): Promise<Outcome<TaskResult>> {
  const { reason } = input;
  checkValueSizes(input);
  if (!hasText(reason) || isPlaceholder(reason))
    throw usageError("a dropped task needs a reason", 'add --reason "Why it is not needed"');
  const decide = (spec: Spec, task: Task): Decision => {
    checkUnfinished(spec, task);
    const from = fieldValues(spec.tasks, task, "dropped")[0] ?? null;
    const field: Change = { op: "field", task: task.id, name: "dropped", from, to: reason };
    const changes = [field, ...closeBatches(spec.tasks, [task])];
    return {
      events: [
        {
          event: "task",
          action: "drop",
          task: task.id,
          text: task.text,
          reason,
          changes,
          clears: clearedWith(spec, task, workspace.actor),
        },
      ],
    };
  };
  return updateTask(workspace, input, decide, "any claim");
}
