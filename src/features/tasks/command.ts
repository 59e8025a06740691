import { oneLine, plural } from "../../base/text/text.js";
import { command } from "../../cli/kit/define-command.js";
import { ATTEMPT_FLAGS } from "../../cli/kit/flags.js";
import { PRIORITIES } from "../../spec/schema/choices.js";
import { taskTitle } from "../../spec/tasks/tasks.js";
import { addTask } from "./edit/add.js";
import { dropTask } from "./edit/drop.js";
import { failTask } from "./edit/fail.js";
import { resetTask } from "./edit/reset.js";
import { startTask } from "./start.js";
import { taskCard } from "./task-lines.js";

export const addCommand = command({
  usage: "task add [id] <text>",
  summary: "Add a task to tasks.md",
  flags: [
    { flag: "--verify <command>", help: "a shell command that proves it done", repeat: true },
    { flag: "--done-definition <text>", help: "what is true once it is done", text: true },
    { flag: "--file <path>", help: "a file that it concerns", repeat: true },
    { flag: "--batch <batch>", help: "default: the current one" },
    { flag: "--blocked-by <task>", help: "a task that must be done first", repeat: true },
    { flag: "--discovered-from <task>", help: "the task that it follows up" },
    { flag: "--priority <priority>", help: "", choices: PRIORITIES },
  ],
  examples: ['specctl task add "Write the CSV encoder" --verify "npm test" --blocked-by T1'],
  run: addTask,
  present: ({ id, task }, terminal) => [
    oneLine(`Added ${taskTitle(task)}`),
    ...terminal.hint(`specctl task next ${oneLine(id)} --claim`),
  ],
});

export const startCommand = command({
  usage: "task start [id] <task>",
  summary: "Claim a task, and mark it in progress",
  flags: [{ flag: "--force", help: "take over someone else's live claim" }],
  examples: ["specctl task start T2"],
  run: startTask,
  present: ({ id, task }, terminal) => [
    ...taskCard(task, terminal, "Started "),
    ...terminal.hint(`specctl task done ${oneLine(id)} ${task.id}`),
  ],
});

export const failCommand = command({
  usage: "task fail [id] <task>",
  summary: "Record a failed attempt, and let the queue move on",
  flags: [{ flag: "--failure <text>", help: "what failed", required: true, text: true }, ...ATTEMPT_FLAGS],
  examples: ['specctl task fail T2 --failure "The upload times out" --cause "The file is 2 GB"'],
  run: failTask,
  present: ({ id, task, at_retry_cap }, terminal) => [
    `${task.id} has failed ${plural(task.failures, "time")}${at_retry_cap ? ", and is not offered again until task reset" : ""}`,
    ...terminal.hint(`specctl task next ${oneLine(id)}`),
  ],
});

export const dropCommand = command({
  usage: "task drop [id] <task>",
  summary: "Give a task up, with the reason",
  flags: [{ flag: "--reason <text>", help: "why it is not needed", required: true, text: true }],
  examples: ['specctl task drop T3 --reason "Finance no longer needs it"'],
  run: dropTask,
  present: ({ task }) => [oneLine(`Dropped ${taskTitle(task)}`)],
});

export const resetCommand = command({
  usage: "task reset [id] <task>",
  summary: "Reopen a task, and clear its claim and failures",
  examples: ["specctl task reset T2"],
  run: resetTask,
  present: ({ task }) => [oneLine(`Reopened ${taskTitle(task)}`)],
});
