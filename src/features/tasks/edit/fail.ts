import { type Outcome, usageError } from "../../../base/errors/errors.js";
import { checkValueSizes } from "../../../base/errors/limits.js";
import { hasText } from "../../../base/text/text.js";
import type { Attempt, Task } from "../../../spec/schema/shapes.js";
import { checkUnfinished, markChange } from "../../../spec/tasks/tasks.js";
import type { Spec } from "../../../store/read/read-spec.js";
import type { Workspace } from "../../../store/workspace/workspace.js";
import type { Decision } from "../../../store/write/commit.js";
import type { TaskInput, TaskResult } from "../view.js";
import { updateTask } from "./update-task.js";

export interface FailTaskInput extends TaskInput, Attempt {}

export interface FailedTask extends TaskResult {
  /** It is no longer offered until it is reset. */
  at_retry_cap: boolean;
}

/** Records a failed attempt, and sends the task to the back of the queue. */
export async function failTask(workspace: Workspace, input: FailTaskInput): Promise<Outcome<FailedTask>> {
  const { failure, cause, correction } = input;
  checkValueSizes(input);
  if (!hasText(failure)) throw usageError("the failure is empty", 'add --failure "What went wrong"');
  const decide = (spec: Spec, task: Task): Decision => {
    checkUnfinished(spec, task);
    const [attempt, changes] = [{ failure, cause, correction }, task.mark === "-" ? markChange(task, " ") : []];
    return { events: [{ event: "task", action: "fail", task: task.id, text: task.text, attempt, changes }] };
  };
  const { data, warnings } = await updateTask(workspace, input, decide, "own claim");
  return { data: { ...data, at_retry_cap: data.task.failures >= workspace.settings.retry_cap }, warnings };
}
