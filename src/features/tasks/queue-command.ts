import { oneLine } from "../../base/text/text.js";
import { command } from "../../cli/kit/define-command.js";
import type { Terminal } from "../../cli/kit/terminal.js";
import { listTasks, type TaskList } from "./list.js";
import { nextTask } from "./next.js";
import { taskCard, taskRow } from "./task-lines.js";

export const listCommand = command({
  usage: "task list [id]",
  summary: "List the tasks, with their proof",
  flags: [{ flag: "--ready", help: "only those that can be started, in the order offered" }],
  examples: ["specctl task list billing-export", "specctl task list --ready"],
  run: listTasks,
  present: (list, terminal, input) => {
    const id = oneLine(list.id);
    if (list.progress.total === 0) return ["No tasks yet.", ...terminal.hint(`specctl task add ${id} "…"`)];
    if (input?.ready)
      return list.tasks.length > 0
        ? terminal.table(list.tasks.map(taskRow))
        : [`Nothing is ready; specctl task next ${id} says why.`];
    return [
      ...byBatch(list, terminal),
      "",
      `${terminal.progress(list.progress)} done`,
      ...terminal.hint(`specctl task next ${id}`),
    ];
  },
});

/** The tasks in file order, with batch headings and gates between them. */
function byBatch({ tasks, gates }: TaskList, terminal: Terminal): string[] {
  const rows = terminal.table(tasks.map(taskRow));
  const taskLines = tasks.map(({ line, batch }, index) => {
    const heading =
      batch !== null && batch !== tasks[index - 1]?.batch
        ? [...(index > 0 ? [""] : []), terminal.paint("bold", oneLine(batch))]
        : [];
    return { line, text: [...heading, rows[index] ?? ""] };
  });
  const gateLines = gates.map(({ id, line, text, approved }) => ({
    line,
    text: [
      terminal.paint(approved ? "dim" : "yellow", `gate ${id}, ${approved ? "approved" : "waiting"}: ${oneLine(text)}`),
    ],
  }));
  return [...taskLines, ...gateLines].sort((a, b) => a.line - b.line).flatMap(({ text }) => text);
}

export const nextCommand = command({
  usage: "task next [id]",
  summary: "Give the task to do next, or say why there is none",
  flags: [{ flag: "--claim", help: "take it, so that nobody else is given it" }],
  examples: ["specctl task next --claim --actor agent-1"],
  run: nextTask,
  present: ({ id, task, reason }, terminal, input) =>
    task
      ? [
          ...taskCard(task, terminal, input?.claim ? "Claimed " : ""),
          ...terminal.hint(`specctl task ${input?.claim ? "done" : "start"} ${oneLine(id)} ${task.id}`),
        ]
      : [`Nothing is ready: ${oneLine(reason ?? "")}`],
});
