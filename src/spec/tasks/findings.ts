import type { Hazard } from "../../base/markdown/outline.js";
import { fold } from "../../base/text/text.js";
import { type HandoffDocument, parsedHandoff } from "../handoff/read.js";
import type { State } from "../journal/state.js";
import { type Finding, type ParsedTasks, type Task, violations } from "../schema/shapes.js";
import { dependencyGraph, findCycles, showChain } from "./dependencies.js";
import type { TasksDocument } from "./read.js";
import { isPlaceholder, readCommand } from "./syntax.js";
import { findBatch, taskIndex } from "./tasks.js";

/** A finding, before it is known which spec's file it is in. */
export type Remark = Omit<Finding, "spec" | "file">;

export function error(rule: string, line: number | undefined, message: string, fix: string): Remark {
  return { line, rule, severity: "error", message, fix };
}

export function warning(rule: string, line: number | undefined, message: string, fix: string): Remark {
  return { line, rule, severity: "warning", message, fix };
}

export function checkHandoff(handoff: HandoffDocument): Remark[] {
  const repeats = handoff.repeats.map(({ name, line }) =>
    warning(
      "duplicate_section",
      line,
      `only the first "${name}" is read`,
      "move this text there, or rename the heading",
    ),
  );
  const missing = violations("handoff", parsedHandoff(handoff)).map(({ key }) =>
    error(
      "missing_section",
      1,
      `the section "${key.replace("sections.", "")}" is missing`,
      "run specctl repair, which adds it",
    ),
  );
  return [...missing, ...repeats];
}

const HAZARDS: Record<Hazard["kind"], [string, string]> = {
  unclosed_fence: ["this code fence is never closed, so tasks after it are not counted", "close the fence"],
  unclosed_comment: ["this comment is never closed, so tasks after it are not counted", "close it with -->"],
  wrapped_in_fence: ["the file is wrapped in a code fence, so its tasks are not counted", "remove the fence lines"],
  doubled_box: ["this task has two boxes, and only the first counts", "remove one"],
};

export function hazardRemarks({ hazards }: TasksDocument): Remark[] {
  return hazards.map(({ kind, line }) => warning(kind, line, ...HAZARDS[kind]));
}

export function checkTasks(document: TasksDocument, state: State): Remark[] {
  const { tasks, batches, gates, current_batch } = document;
  const schema = violations("tasks", { tasks, batches, gates, current_batch }).map(({ key, message }) =>
    error(
      "schema",
      tasks[Number(key.split(".")[1])]?.line,
      message,
      "shorten or correct it; one value may have 64 KiB",
    ),
  );
  const isEmpty =
    tasks.length === 0 && state.status !== "draft" && state.status !== "archived" && state.features.size === 0;
  return [
    ...schema,
    ...checkBatch(document, state.current_batch),
    ...hazardRemarks(document),
    ...(isEmpty
      ? [
          warning(
            "no_tasks",
            1,
            "there are no tasks, so progress can't be shown",
            "add some by hand, or with specctl task add",
          ),
        ]
      : []),
    ...checkIds(document),
    ...checkDependencies(document),
    ...tasks.flatMap((task) => unrunVerify(document, task)),
  ];
}

function checkBatch(document: ParsedTasks, current: string | null): Remark[] {
  if (current === null) return [];
  const shown = document.current_batch;
  const fix = "run specctl repair, or choose one with specctl checkpoint --batch";
  if (!findBatch(document, current)) {
    // A list without batches is a fine thing to put in place of the template.
    const remark = document.batches.length > 0 || shown ? error : warning;
    return [
      remark(
        "unknown_batch",
        shown?.line ?? 1,
        `the current batch ${current} has no "### Batch ${current}" heading`,
        fix,
      ),
    ];
  }
  return shown && fold(shown.id) !== fold(current)
    ? [error("batch_mismatch", shown.line, `batch_id is ${shown.id}, but meta.json says ${current}`, fix)]
    : [];
}

function checkIds({ tasks }: ParsedTasks): Remark[] {
  return tasks
    .filter(({ id, label }) => label !== null && /@(?!1$)\d+$/.test(id))
    .map(({ id, label, line }) =>
      warning("duplicate_id", line, `the id ${label} is used more than once`, `give it its own id, or call it ${id}`),
    );
}

function checkDependencies({ tasks }: ParsedTasks): Remark[] {
  if (tasks.every((task) => task.blocked_by.length + task.discovered_from.length === 0)) return [];
  const named = taskIndex(tasks);
  const dangling = tasks.flatMap((task) =>
    [...task.blocked_by, ...task.discovered_from]
      .filter((reference) => named(reference).length === 0)
      .map((reference) =>
        warning(
          "dangling_dependency",
          task.line,
          `${task.id} refers to "${reference}", which is not a task`,
          "correct or remove the reference",
        ),
      ),
  );
  const cycles = findCycles(dependencyGraph(tasks)).map((cycle) =>
    warning(
      "dependency_cycle",
      cycle[0]?.line,
      `these tasks wait for each other: ${showChain(cycle)}`,
      "remove one link with specctl dep rm",
    ),
  );
  return [...dangling, ...cycles];
}

/** The `verify` fields of a task that look like a proof, but are never run. */
export function unrunVerify({ placements }: TasksDocument, task: Task): Remark[] {
  const fields =
    placements
      .get(task)
      ?.fields.filter(({ name, value }) => name === "verify" && !isPlaceholder(value) && readCommand(value) === null) ??
    [];
  return fields.map(({ block }) =>
    warning(
      "verify_not_command",
      block.line + 1,
      `this verify of ${task.id} is not one command, so it is never run`,
      "put one command after the colon, in one code span",
    ),
  );
}
