import { type Outcome, SpecctlError, usageError } from "../../../base/errors/errors.js";
import { checkValueSizes } from "../../../base/errors/limits.js";
import { maskCommandLine } from "../../../base/masking/commands.js";
import { exposureWarnings } from "../../../base/masking/exposures.js";
import { foldCase, hasText, oneLine, unique } from "../../../base/text/text.js";
import { approvedGates } from "../../../spec/identity/gates.js";
import { checkChoice, PRIORITIES } from "../../../spec/schema/choices.js";
import type { Change, Priority, TaskEvent } from "../../../spec/schema/shapes.js";
import { applyChanges } from "../../../spec/tasks/edit.js";
import { readLabel } from "../../../spec/tasks/syntax.js";
import { batchName, findBatch, findTask, nextTaskId, reopenBatch } from "../../../spec/tasks/tasks.js";
import { claimTaskId } from "../../../store/claims/task-ids.js";
import { checkOnlyMarks } from "../../../store/links/only-marks.js";
import { openSpec } from "../../../store/read/choose-spec.js";
import { isCurrent, readSpec, type Spec, tasksPath, writable } from "../../../store/read/read-spec.js";
import type { SpecInput } from "../../../store/read/summary.js";
import { withLocalLock } from "../../../store/workspace/local.js";
import { storablePath } from "../../../store/workspace/storable.js";
import type { Workspace } from "../../../store/workspace/workspace.js";
import { type Decision, updateSpec } from "../../../store/write/commit.js";
import { type TaskResult, taskResult } from "../view.js";
import { reopening } from "./update-task.js";

export interface AddTaskInput extends SpecInput {
  text: string;
  /** Default: the current batch. One that is new gets a heading. */
  batch?: string;
  blockedBy?: string[];
  discoveredFrom?: string;
  verify?: string[];
  priority?: Priority;
  doneDefinition?: string;
  file?: string[];
}

export async function addTask(workspace: Workspace, input: AddTaskInput): Promise<Outcome<TaskResult>> {
  checkValueSizes(input);
  checkChoice("priority", input.priority, PRIORITIES);
  if (!hasText(input.text)) throw usageError("the task's text is empty", 'specctl task add "What to do"');
  for (const command of input.verify ?? []) checkStorable(workspace, command.trim());

  const decide = (spec: Spec, taken: readonly string[]): Decision => {
    const { batch, heading } = placeFor(spec, input.batch);
    const { id, text } = titleFor(spec, batch, input.text, taken);
    const changes: Change[] = [
      ...heading,
      { op: "add", task: id, text, batch, fields: fieldsOf(workspace, spec, input) },
      ...reopenBatch(spec.tasks, batch),
    ];
    if (!applyChanges(spec.tasks, changes).tasks.some((task) => task.id === id)) {
      throw new SpecctlError(
        "no_place",
        `${tasksPath(spec)} has no place where a new task would count`,
        `close any open fence or comment (specctl validate ${spec.id}), or add the task by hand`,
      );
    }
    return reopening(spec, { id, text, optional: false }, { event: "task", action: "add", task: id, text, changes });
  };
  const first = writable(await openSpec(workspace, input.id));
  const add = (taken: readonly string[], known: Spec): ReturnType<typeof updateSpec> =>
    updateSpec(workspace, first.id, (spec) => decide(spec, taken), known);
  const addWithOwnId = async (): ReturnType<typeof updateSpec> => {
    const spec = isCurrent(workspace, first) ? first : readSpec(workspace, first);
    let elsewhere: string[] = [];
    await claimTaskId(workspace, spec, (taken) => {
      elsewhere = taken;
      return titleFor(spec, placeFor(spec, input.batch).batch, input.text, taken).id;
    });
    return add(elsewhere, spec);
  };
  // A refusal must leave no trace, and a claim is one.
  if (workspace.gitTop) checkOnlyMarks(first, decide(first, []).events);
  const { spec, events, warnings } = await (workspace.gitTop
    ? withLocalLock(workspace, `task ids/${first.id}`, addWithOwnId)
    : add([], first));
  const data = taskResult(workspace, spec, (events.at(-1) as TaskEvent).task);
  warnings.push(...exposureWarnings("--verify", input.verify?.join("\n") ?? ""));
  const passed = [...approvedGates(spec).keys()].find(({ line }) => line > data.task.line);
  const message = `${data.task.id} stands before gate ${passed?.id}, which was approved without it and does not wait again`;
  return { data, warnings: passed ? [...warnings, { code: "gate_passed", message }] : warnings };
}

/** tasks.md holds a command exactly as it will run, or not at all. */
function checkStorable({ env }: Workspace, command: string): void {
  if (/[\r\n]/.test(command))
    throw usageError("a verify command must fit on one line", "join its steps with &&, or put them in a script");
  if (oneLine(command) !== command)
    throw usageError(
      "a verify command can't hold a tab or a control character",
      "write it as an escape such as \\t, or put it in a script",
    );
  const masked = maskCommandLine(command, env);
  if (masked === command) return;
  throw new SpecctlError(
    "secret_in_command",
    `the verify command holds a secret, and tasks.md gets committed: ${masked}`,
    `keep the secret in a variable, and name that in single quotes, as in --verify '… "$TOKEN"'`,
  );
}

/** A text may bring its own id, if that is free and of the kind that the new one would be. */
function titleFor(
  { tasks, state }: Spec,
  batch: string | null,
  text: string,
  taken: readonly string[],
): { id: string; text: string } {
  const id = nextTaskId(tasks.tasks, batch, [...state.tasks.keys(), ...taken]);
  const { label, rest } = readLabel(text);
  const shape = (each: string): string => each.replace(/\d+/g, "0");
  return label &&
    hasText(rest) &&
    shape(label) === shape(id) &&
    !state.tasks.has(label) &&
    !taken.includes(label) &&
    !tasks.tasks.some((task) => task.label === label)
    ? { id: label, text: rest }
    : { id, text };
}

function placeFor({ state, tasks }: Spec, asked: string | undefined): { batch: string | null; heading: Change[] } {
  if (!hasText(asked))
    return {
      batch:
        findBatch(tasks, state.current_batch ?? "") ?? tasks.tasks.at(-1)?.batch ?? tasks.batches.at(-1)?.id ?? null,
      heading: [],
    };
  const name = batchName(asked);
  const known = findBatch(tasks, name) ?? tasks.headings.find(({ text }) => foldCase(text) === foldCase(name))?.text;
  return known ? { batch: known, heading: [] } : { batch: name, heading: [{ op: "batch", batch: name }] };
}

function fieldsOf(workspace: Workspace, spec: Spec, input: AddTaskInput): Record<string, string[]> {
  const ids = (references: (string | undefined)[]): string =>
    unique(
      references
        .filter(hasText)
        .flatMap((list) => list.split(","))
        .map((reference) => findTask(spec, reference).id),
    ).join(", ");
  const fields: Record<string, (string | undefined)[]> = {
    done_definition: [input.doneDefinition],
    verify: input.verify?.map((command) => command.trim()) ?? [],
    files: [input.file?.map((path) => storablePath(workspace, path)).join(", ")],
    blocked_by: [ids(input.blockedBy ?? [])],
    discovered_from: [ids([input.discoveredFrom])],
    priority: [input.priority],
  };
  return Object.fromEntries(
    Object.entries(fields).flatMap(([name, values]) => (values.some(hasText) ? [[name, values.filter(hasText)]] : [])),
  );
}
