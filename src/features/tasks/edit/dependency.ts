import { type Outcome, SpecctlError } from "../../../base/errors/errors.js";
import { foldCase } from "../../../base/text/text.js";
import { checkChoice } from "../../../spec/schema/choices.js";
import type { Change, DepEvent } from "../../../spec/schema/shapes.js";
import { checkNoCycle, namesAsBlocker } from "../../../spec/tasks/dependencies.js";
import { applyChanges } from "../../../spec/tasks/edit.js";
import { fieldsOf } from "../../../spec/tasks/read.js";
import { readList } from "../../../spec/tasks/syntax.js";
import { findTask, taskIndex } from "../../../spec/tasks/tasks.js";
import { tasksPath } from "../../../store/read/read-spec.js";
import type { Workspace } from "../../../store/workspace/workspace.js";
import type { TaskInput, TaskResult } from "../view.js";
import { updateTask } from "./update-task.js";

export interface DependencyInput extends TaskInput {
  /** The task that `task` waits for, or was discovered from. */
  other: string;
  type?: DepEvent["type"];
}

const FIELDS = { blocks: "blocked_by", "discovered-from": "discovered_from" } as const;
export const DEPENDENCY_TYPES = Object.keys(FIELDS);

export async function addDependency(workspace: Workspace, input: DependencyInput): Promise<Outcome<TaskResult>> {
  const { type = "blocks" } = input;
  checkChoice("dependency type", type, DEPENDENCY_TYPES);
  const name = FIELDS[type];
  return updateTask(workspace, input, (spec, task) => {
    const other = findTask(spec, input.other);
    if (task[name].includes(other.id)) return { events: [] };
    if (type === "blocks" || task === other) checkNoCycle(spec.tasks.tasks, task, other);
    const from = fieldsOf(spec.tasks, task, name).find(({ isPlain }) => isPlain)?.value ?? null;
    const changes: Change[] = [
      { op: "field", task: task.id, name, from, to: [...readList(from ?? ""), other.id].join(", ") },
    ];
    return { events: [{ event: "dep", action: "add", task: task.id, other: other.id, type, changes }] };
  });
}

/** `other` need not exist, so that a dangling reference can be removed. */
export async function removeDependency(workspace: Workspace, input: DependencyInput): Promise<Outcome<TaskResult>> {
  const { type = "blocks" } = input;
  checkChoice("dependency type", type, DEPENDENCY_TYPES);
  const name = FIELDS[type];
  return updateTask(workspace, input, (spec, task) => {
    const other = taskIndex(spec.tasks.tasks)(input.other)[0]?.id ?? input.other;
    const changes = fieldsOf(spec.tasks, task, name).flatMap(({ value: from }): Change[] => {
      const entries = readList(from);
      const kept = entries.filter(
        (entry) => foldCase(entry) !== foldCase(other) && foldCase(entry) !== foldCase(input.other),
      );
      return kept.length < entries.length
        ? [{ op: "field", task: task.id, name, from, to: kept.join(", ") || null }]
        : [];
    });
    const { tasks } = applyChanges(spec.tasks, changes);
    const left = tasks.find(({ id }) => id === task.id) ?? task;
    // Removing one of two mentions would report a change that has no effect.
    if (type === "blocks" && namesAsBlocker(tasks, left, other)) {
      const stated = spec.tasks.statements.filter(({ waiting }) => waiting.includes(task));
      const lines = [task.line, ...stated.map(({ block }) => block.line + 1)];
      throw new SpecctlError(
        "dependency_in_text",
        `${task.id} names ${other} in its own words or in a range, which specctl does not rewrite`,
        `edit ${tasksPath(spec)} at line ${lines.join(" or ")}`,
      );
    }
    if (changes.length > 0) return { events: [{ event: "dep", action: "rm", task: task.id, other, type, changes }] };
    throw new SpecctlError("no_dependency", `${task.id} has no ${name} ${other}`, `specctl task list ${spec.id}`);
  });
}
