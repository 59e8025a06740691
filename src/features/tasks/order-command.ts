import { oneLine } from "../../base/text/text.js";
import { command, type Flag } from "../../cli/kit/define-command.js";
import type { Terminal } from "../../cli/kit/terminal.js";
import { addDependency, DEPENDENCY_TYPES, type DependencyInput, removeDependency } from "./edit/dependency.js";
import { approveGate } from "./gate.js";
import type { TaskResult } from "./view.js";

const TYPE: Flag = { flag: "--type <type>", help: "default blocks", choices: DEPENDENCY_TYPES };

function links({ task }: TaskResult, _: Terminal, { type }: DependencyInput): string[] {
  const [verb, others] =
    type === "discovered-from" ? ["was discovered from", task.discovered_from] : ["waits for", task.blocked_by];
  return [oneLine(`${task.id} ${verb} ${others.join(", ") || "no task"}`)];
}

export const depAddCommand = command({
  usage: "dep add [id] <task> <other>",
  summary: "Make a task wait for another",
  flags: [TYPE],
  examples: ["specctl dep add T2 T1"],
  run: addDependency,
  present: links,
});

export const depRemoveCommand = command({
  usage: "dep rm [id] <task> <other>",
  summary: "Remove a dependency",
  flags: [TYPE],
  examples: ["specctl dep rm T2 T1"],
  run: removeDependency,
  present: links,
});

export const approveCommand = command({
  usage: "gate approve [id]",
  summary: "Let work go past a gate",
  flags: [{ flag: "--gate <gate>", help: "an id such as G2, or words from its text (default: the first that waits)" }],
  examples: ["specctl gate approve billing-export --actor reviewer"],
  run: approveGate,
  present: ({ id, gate }, terminal) => [
    oneLine(`Approved gate ${gate.id}: ${gate.text}`),
    ...terminal.hint(`specctl task next ${oneLine(id)}`),
  ],
});
