import { codeSpan } from "../../base/markdown/escape.js";
import { bareLines } from "../../base/text/lines.js";
import { withPlainSpaces } from "../../base/text/text.js";
import { readItems } from "../handoff/read.js";
import { plainText, statementsOf } from "../requirements/statements.js";
import { ancestorsOf, citationsIn, citedKeys, type Requirements, requirementsIn } from "../requirements/traces.js";
import type { StartWith, Task } from "../schema/generated/shapes.js";
import type { TasksDocument } from "../tasks/read.js";
import { readField } from "../tasks/syntax.js";
import { taskTitle } from "../tasks/tasks.js";

/** What stands under a task in tasks.md that is neither a field nor a subtask. Made once for many tasks. */
export function detailsReader(document: TasksDocument): (task: Task) => string[] {
  const lines = bareLines(withPlainSpaces(document.text));
  const starts = [...document.tasks, ...document.gates].map(({ line }) => line - 1);
  const stops = new Set([...starts, ...document.headings.map(({ start }) => start)]);
  return (task) => {
    const block = document.placements.get(task)?.block;
    if (!block) return [];
    const limit = block.kind === "heading" ? lines.length : block.end;
    let end = block.textEnd;
    while (end < limit && !stops.has(end)) end++;
    return readItems(lines.slice(block.textEnd, end).join("\n")).filter((item) => !readField(item));
  };
}

/** The keys of the requirements that a task cites. */
export function keysCitedBy(task: Task, details: readonly string[], defined: Requirements): Set<string> {
  const texts = [task.text, task.done_definition ?? "", ...details].map((text) => ({
    text: text.slice(0, 2000),
    line: 0,
  }));
  return citedKeys({ defined, ...citationsIn(texts) });
}

/** All that it takes to work on a task, a line each, less what the step says. `defaultVerify` proves a task that has no commands of its own. */
export function taskCard(
  { tasks }: { tasks: TasksDocument },
  task: Task,
  step: Pick<StartWith, "text">,
  requirements: string,
  defaultVerify: readonly string[],
): string[] {
  const detailsOf = detailsReader(tasks);
  const details = detailsOf(task);
  const parent = tasks.placements.get(task)?.parent;
  const verify = task.verify.length > 0 ? task.verify : defaultVerify;
  const cited = citedLines(task, details, requirements);
  return [
    ...(step.text.includes(task.text) ? [] : [`Its task: ${taskTitle(task)}`]),
    ...(task.done_definition ? [`Done when: ${task.done_definition}`] : []),
    ...verify.map((command) => `Verify: ${codeSpan(command)}`),
    ...(task.files.length > 0 ? [`Files: ${task.files.join(", ")}`] : []),
    ...(parent ? [`Part of: ${taskTitle(parent)}`] : []),
    ...(cited.length > 0 || !parent ? cited : citedLines(parent, detailsOf(parent), requirements)),
    ...details.map((detail) => detail.replaceAll("\n", " ")),
  ];
}

function citedLines(task: Task, details: readonly string[], requirements: string): string[] {
  // Most tasks cite nothing, and then the requirements need not be parsed.
  if (keysCitedBy(task, details, new Map()).size === 0) return [];
  const statements = statementsOf(requirements);
  const defined = requirementsIn(statements);
  return [...keysCitedBy(task, details, defined)].slice(0, 50).flatMap((key) => {
    const found = [key, ...ancestorsOf(key).reverse()].map((each) => defined.get(each)).find(Boolean);
    if (!found) return [];
    const { label, statement } = found;
    const below = statements.filter(
      ({ line, kind }) => line > statement.line && line <= statement.lastLine && kind !== "heading",
    );
    const text = [statement, ...below.slice(0, 20)].map((each) => each.text.replace(/\s+/g, " ").trim()).join(" ");
    return !statement.number && plainText(text).slice(0, 40).includes(label) ? text : `Requirement ${label}: ${text}`;
  });
}
