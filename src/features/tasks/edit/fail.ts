import { usageError } from "../../../base/errors/errors.js";
import { checkValueSizes } from "../../../base/errors/limits.js";
import type { Outcome } from "../../../base/errors/outcome.js";
import { hasText } from "../../../base/text/text.js";
import type { Attempt } from "../../../spec/schema/shapes.js";
import { checkUnfinished, findTask, markChange } from "../../../spec/tasks/tasks.js";
import { settleClaims } from "../../../store/claims/settle.js";
import type { Workspace } from "../../../store/workspace/workspace.js";
import { updateSpec } from "../../../store/write/commit.js";
import { type TaskInput, type TaskResult, taskResult } from "../view.js";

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
  const { spec, warnings } = await updateSpec(workspace, input.id, (spec) => {
    const task = findTask(spec, input.task);
    checkUnfinished(spec, task);
    const changes = task.mark === "-" ? markChange(task, " ") : [];
    return {
      events: [
        {
          event: "task",
          action: "fail",
          task: task.id,
          text: task.text,
          attempt: { failure, cause, correction },
          changes,
        },
      ],
    };
  });
  warnings.push(...(await settleClaims(workspace, spec, { released: [findTask(spec, input.task).id], onlyOwn: true })));
  const result = taskResult(workspace, spec, input.task);
  return { data: { ...result, at_retry_cap: result.task.failures >= workspace.settings.retry_cap }, warnings };
}
