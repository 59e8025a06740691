import { type Outcome, SpecctlError } from "../../../base/errors/errors.js";
import type { Change, Task } from "../../../spec/schema/shapes.js";
import { strikingOf } from "../../../spec/tasks/reading/struck-out.js";
import { markChange, reopenBatch } from "../../../spec/tasks/tasks.js";
import type { Spec } from "../../../store/read/read-spec.js";
import { tasksPath } from "../../../store/read/read-spec.js";
import type { Workspace } from "../../../store/workspace/workspace.js";
import type { Decision } from "../../../store/write/commit.js";
import type { TaskInput, TaskResult } from "../view.js";
import { reopening, updateTask } from "./update-task.js";

/** Makes a task open again: not ticked, dropped, claimed or failed. */
export async function resetTask(workspace: Workspace, input: TaskInput): Promise<Outcome<TaskResult>> {
  const decide = (spec: Spec, task: Task): Decision => {
    const { id, text, dropped, optional, batch } = task;
    if (strikingOf(text) === "struck")
      throw new SpecctlError(
        "task_finished",
        `${id} is struck out, and specctl does not rewrite a task's words`,
        `take out the ~~ at line ${task.line} of ${tasksPath(spec)}`,
      );
    const undrop: Change[] =
      dropped === null ? [] : [{ op: "field", task: id, name: "dropped", from: dropped, to: null }];
    const changes = [...markChange(task, " "), ...undrop, ...(optional ? [] : reopenBatch(spec.tasks, batch))];
    return reopening(spec, task, { event: "task", action: "reset", task: id, text, changes });
  };
  return updateTask(workspace, input, decide, "any claim");
}
