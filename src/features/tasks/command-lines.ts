import { oneLine, someOf } from "../../base/text/text.js";
import type { Cell, Style, Terminal } from "../../cli/kit/terminal.js";
import type { TaskState, TaskView } from "../../spec/schema/shapes.js";
import { taskTitle } from "../../spec/tasks/tasks.js";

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

/** A task with what it takes to work on it. */
export function taskCard(task: TaskView, terminal: Terminal, lead = ""): string[] {
  const facts = { "done when": task.done_definition, verify: task.verify.join(" && "), files: task.files.join(", ") };
  return [
    lead + terminal.paint("bold", oneLine(taskTitle(task))),
    ...Object.entries(facts).flatMap(([label, value]) =>
      value ? `  ${terminal.paint("dim", `${label}:`)} ${oneLine(value)}` : [],
    ),
  ];
}
