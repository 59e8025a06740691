import { oneLine, someOf } from "../../base/text/text.js";
import type { Cell, Style, Terminal } from "../../cli/kit/terminal.js";
import type { StartWith } from "../../spec/schema/generated/shapes.js";
import type { TaskState, TaskView } from "../../spec/schema/shapes.js";
import { taskTitle } from "../../spec/tasks/tasks.js";
import type { NextTask } from "./next.js";
import type { TaskResult } from "./view.js";

const BOXES: Record<TaskState, [string, Style | undefined]> = {
  open: ["[ ]", undefined],
  in_progress: ["[-]", "cyan"],
  done: ["[x]", "green"],
  failed: ["[!]", "red"],
  dropped: ["[~]", "dim"],
};

/** What the box does not say: the proof, or what holds the task back. */
function statusCell(task: TaskView): Cell {
  if (task.changed_since_proof.length > 0) return { text: `${task.proof}, changed since`, style: "yellow" };
  if (task.proof) return { text: task.proof, style: task.proof === "unverified" ? "yellow" : "green" };
  if (task.claimed_by) return { text: `held by ${oneLine(task.claimed_by)}`, style: "cyan" };
  if (task.state === "failed") return { text: `failed ×${task.failures}`, style: "red" };
  return task.ready
    ? task.optional
      ? "optional"
      : "ready"
    : { text: task.state === "dropped" ? "dropped" : "waiting", style: "dim" };
}

export function taskRow(task: TaskView): Cell[] {
  const [text, style] = BOXES[task.state];
  const detail =
    task.changed_since_proof.length > 0
      ? `changed: ${someOf(task.changed_since_proof, 3)}`
      : task.claimed_by
        ? null
        : task.waiting;
  return [
    { text, style },
    { text: task.id, style: "bold" },
    statusCell(task),
    oneLine(task.text + (detail ? ` (${detail})` : "")),
  ];
}

/** What it takes to work on a task. */
export function taskFacts(task: TaskView, terminal: Terminal): string[] {
  const facts = { "done when": task.done_definition, verify: task.verify.join(" && "), files: task.files.join(", ") };
  return Object.entries(facts).flatMap(([label, value]) =>
    value ? `  ${terminal.paint("dim", `${label}:`)} ${oneLine(value)}` : [],
  );
}

/** `Dropped T3 Add a bar (in billing)`. A write names its spec, since the caller may not have. */
export function writeLine(verb: string, { id, task }: Pick<TaskResult, "id" | "task">): string {
  return oneLine(`${verb} ${taskTitle(task)} (in ${id})`);
}

export function startWithLine({ text }: StartWith): string {
  return `Start with: ${oneLine(text)}`;
}

export function nextLines(
  { id, task, reason, start_with: step, holding }: NextTask,
  terminal: Terminal,
  claimed = false,
): string[] {
  const held = holding.map((each) => `You already hold ${oneLine(taskTitle(each))}`);
  if (!task) return [`Nothing is ready: ${oneLine(reason ?? "")}`, startWithLine(step)];
  const card = [
    ...taskFacts(task, terminal),
    ...terminal.hint(`specctl task ${claimed ? "done" : "start"} ${oneLine(id)} ${task.id}`),
  ];
  const title = oneLine(taskTitle(task));
  if (claimed) {
    const isPlain = step.text === `Carry on with ${taskTitle(task)}`;
    return [...held, ...(isPlain ? [] : [startWithLine(step)]), writeLine("Claimed", { id, task }), ...card];
  }
  if (step.task === task.id)
    return [terminal.paint("bold", oneLine(step.text)), ...(step.text.includes(task.text) ? [] : [title]), ...card];
  return [startWithLine(step), `Ready after that: ${terminal.paint("bold", title)}`, ...card];
}
