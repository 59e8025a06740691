import { oneLine, plural } from "../../base/text/text.js";
import { command } from "../../cli/kit/define-command.js";
import { PROOF_FLAGS } from "../../cli/kit/flags.js";
import { describeRun } from "../../spec/journal/event-kinds.js";
import { taskTitle } from "../../spec/tasks/tasks.js";
import { completeTask } from "./done.js";

export const doneCommand = command({
  usage: "task done [id] <task>",
  summary: "Run a task's proof, and tick it if that passes",
  flags: [...PROOF_FLAGS, { flag: "--unverified <reason>", help: "why there is no proof", text: true }],
  examples: ["specctl task done T1", 'specctl task done T2 --evidence "docs/export.md"'],
  run: completeTask,
  present: ({ id, task, already_complete, runs, uncommitted, progress }, terminal) => {
    if (already_complete) return [oneLine(`Already complete: ${taskTitle(task)} (${task.proof})`)];
    return [
      `${terminal.paint("green", "Done:")} ${oneLine(taskTitle(task))} (${task.proof}; ${terminal.progress(progress)})`,
      ...runs.map((run) => `  passed: ${oneLine(describeRun(run))}`),
      ...(task.done_definition ? [`  definition of done: ${oneLine(task.done_definition)}`] : []),
      ...(uncommitted > 0 ? [`${plural(uncommitted, "file is", "files are")} uncommitted.`] : []),
      terminal.paint("dim", `Found a follow-up? specctl task add ${oneLine(id)} "…" --discovered-from ${task.id}`),
      ...terminal.hint(`specctl ${progress.done < progress.total ? "task next" : "checkpoint"} ${oneLine(id)}`),
    ];
  },
});
