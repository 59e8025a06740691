import { taskTitle } from "../../model/tasks.js";
import { oneLine } from "../../model/text.js";
import { discoverTasks } from "../../operations/tasks/discover.js";
import { command } from "../command.js";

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
