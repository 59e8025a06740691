import type { Draft } from "../../../spec/journal/order.js";
import type { Task } from "../../../spec/schema/shapes.js";
import { taskTitle } from "../../../spec/tasks/tasks.js";
import type { Spec } from "../../../store/read/read-spec.js";
import type { Decision } from "../../../store/write/commit.js";

/** A spec with a required task open is not completed, so an event that opens one reopens the spec too. */
export function reopening({ id, state }: Spec, task: Pick<Task, "id" | "text" | "optional">, event: Draft): Decision {
  if (state.status !== "completed" || task.optional) return { events: [event] };
  return {
    events: [{ event: "status", status: "in_progress", phase: "execution", next_action: taskTitle(task) }, event],
    warnings: [{ code: "reopened", message: `${id} was completed, and is in progress again` }],
  };
}
