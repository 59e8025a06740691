import { oneLine } from "../../base/text/text.js";
import { command } from "../../cli/kit/define-command.js";
import { taskTitle } from "../../spec/tasks/tasks.js";
import { discoverTasks } from "./discover/discover.js";

export const discoverCommand = command({
  usage: "task discover [id]",
  summary: "List open tasks that look done from git; ticks nothing",
  examples: ["specctl task discover billing-export"],
  run: discoverTasks,
  present: ({ id, tasks }, terminal) =>
    tasks.length === 0
      ? ["No open task looks done."]
      : [
          ...tasks.flatMap((task) => [
            terminal.paint("bold", oneLine(taskTitle(task))),
            ...task.evidence.map(({ message }) => `  - ${oneLine(message)}`),
          ]),
          ...terminal.hint(`specctl task done ${oneLine(id)} <task>`),
        ],
});
