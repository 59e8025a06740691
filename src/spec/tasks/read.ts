import { readLiteral } from "../../base/markdown/escape.js";
import { type Block, headingKey, outline } from "../../base/markdown/outline.js";
import { withoutAllowComment } from "../../base/masking/exposures.js";
import { bareLines } from "../../base/text/lines.js";
import { withoutEntities, withPlainSpaces } from "../../base/text/text.js";
import { assignGateKeys } from "../identity/gates.js";
import { unrunProofsIn } from "../proof/unrun.js";
import { PRIORITIES, readChoice } from "../schema/choices.js";
import type { Priority, Task } from "../schema/shapes.js";
import type { TasksDocument } from "./document.js";
import { assignIds, resolveReferences } from "./ids.js";
import {
  type FieldName,
  isPlaceholder,
  joinLines,
  readBox,
  readCommand,
  readField,
  readGate,
  readLabel,
  readList,
} from "./syntax.js";

export const RESERVED_SECTIONS = ["current batch", "completed batches", "blocked tasks"];

/** Shared by the many tasks that lack a field. */
const NONE = Object.freeze([]) as unknown as string[];

/** A heading that the reader stands under. */
interface HeadingScope {
  level: number;
  batch: string | null;
  /** `batch` comes from a `### Batch` heading, which the headings below it don't replace. */
  declared: boolean;
  reserved: string | undefined;
  task: Task | undefined;
}

export function readTasks(text: string): TasksDocument {
  const { blocks, findings } = outline(text);
  const document: TasksDocument = {
    text,
    tasks: [],
    batches: [],
    gates: [],
    current_batch: null,
    placements: new Map(),
    headings: [],
    batchBoxes: [],
    markupFindings: findings,
    unrun: new Map(),
    remarks: [],
  };
  const oddLines = withPlainSpaces(text) === text ? [] : bareLines(text);
  const scopes: HeadingScope[] = [];
  const taskAt = new Map<Block | undefined, Task>();
  const numbered = new Map<string, Task>();

  for (const block of blocks) {
    const box = block.kind === "paragraph" ? null : readBox(block.text);
    if (block.kind === "heading" && !block.parent) enterScope(document, scopes, block, box !== null);
    const scope = scopes.at(-1);
    if (scope?.reserved) {
      readReserved(document, scope.reserved, block);
      continue;
    }
    if (box) {
      const task = newTask(box, block, scope?.batch ?? null);
      // Kiro writes `1.1` flush left under `1.`.
      const parent =
        enclosingTask(block, taskAt) ?? numbered.get(task.label?.replace(/\.?\w+$/, "") ?? "") ?? scope?.task;
      document.tasks.push(task);
      document.placements.set(task, { block, parent, fields: [] });
      taskAt.set(block, task);
      if (task.label) numbered.set(task.label, task);
      if (scope && block.kind === "heading") scope.task = task;
      if (readBox(box.rest.replace(/^[-*+]\s+/, ""))) findings.push({ rule: "doubled_box", line: task.line });
    } else if (block.kind === "item") {
      readTaskField(document, block.parent ? taskAt.get(block.parent) : scope?.task, block, oddLines[block.line] ?? "");
    }
    if (/^\\\[ ?\\?\]|^\[ ?\\\]/.test(block.text) && block.kind === "item")
      findings.push({ rule: "escaped_box", line: block.line + 1 });
    if (/ver[if]|proof/i.test(block.text) || (block.text[0] === "`" && block.parent))
      noteUnrun(
        document,
        taskAt.get(block) ?? enclosingTask(block, taskAt) ?? scope?.task ?? taskAbove(document, block),
        block,
      );
    if (block.text.includes("GATE")) readGates(document, block);
    else if (block.kind === "paragraph" && !block.parent && !scope?.task) document.remarks.push(block.text);
  }

  assignIds(document.tasks);
  assignGateKeys(document.gates, document.tasks);
  unquoteCurrentBatch(document);
  for (const [task, { parent }] of document.placements) task.parent = parent?.id ?? null;
  resolveReferences(document.tasks);
  return document;
}

function enterScope(document: TasksDocument, scopes: HeadingScope[], heading: Block, isTask: boolean): void {
  document.headings.push(heading);
  while ((scopes.at(-1)?.level ?? 0) >= heading.level) scopes.pop();
  const outer = scopes.at(-1);
  const title = withoutEntities(joinLines(heading.text));
  const key = headingKey(title);
  const declared = heading.level === 3 ? /^batch\s+(.+)$/i.exec(title)?.[1] : undefined;
  if (declared) document.batches.push({ id: declared, line: heading.line + 1 });
  scopes.push({
    level: heading.level,
    batch: declared ?? (isTask || outer?.declared ? (outer?.batch ?? null) : title),
    declared: declared !== undefined || outer?.declared === true,
    // Some files put their batches straight under `Current Batch`.
    reserved: RESERVED_SECTIONS.find((name) => name === key) ?? (declared ? undefined : outer?.reserved),
    task: outer?.task,
  });
}

function readReserved(document: TasksDocument, section: string, block: Block): void {
  const box = section === "completed batches" ? readBox(block.text) : null;
  if (box)
    document.batchBoxes.push({
      name: withoutEntities(joinLines(box.rest)).replace(/^batch\s+/i, ""),
      mark: box.mark,
      block,
    });
  const id = section === "current batch" ? /^[*`]*batch\\?[_ ]id[*`]*\s*:[*]*(.*)/i.exec(block.text)?.[1] : undefined;
  if (id !== undefined) document.current_batch ??= { id: id.trim(), line: block.line + 1 };
}

/** `B1` in backticks names B1, unless a batch has the backticks too. */
function unquoteCurrentBatch({ current_batch: shown, batches }: TasksDocument): void {
  if (shown && !batches.some(({ id }) => id === shown.id)) shown.id = shown.id.replace(/^`([^`]*)`$/, "$1");
}

function newTask(
  { mark, optional, rest }: NonNullable<ReturnType<typeof readBox>>,
  block: Block,
  batch: string | null,
): Task {
  const own = rest.includes("GATE")
    ? rest
        .split("\n")
        .filter((line, index) => index === 0 || readGate(line) === null)
        .join("\n")
    : rest;
  const { label, rest: text } = readLabel(withoutAllowComment(joinLines(own)));
  return {
    id: "",
    label,
    text: readLiteral(text),
    mark,
    optional,
    line: block.line + 1,
    batch,
    parent: null,
    done_definition: null,
    evidence: NONE,
    verify: NONE,
    files: NONE,
    blocked_by: NONE,
    discovered_from: NONE,
    priority: "normal",
    dropped: null,
  };
}

function enclosingTask(block: Block, taskAt: ReadonlyMap<Block | undefined, Task>): Task | undefined {
  return block.parent && (taskAt.get(block.parent) ?? enclosingTask(block.parent, taskAt));
}

/** For an item that lacks its indent, the task that it follows at once. */
function taskAbove({ tasks, placements }: TasksDocument, block: Block): Task | undefined {
  const task = tasks.at(-1);
  return task && block.kind === "item" && placements.get(task)?.block.end === block.start ? task : undefined;
}

function noteUnrun({ placements, unrun }: TasksDocument, task: Task | undefined, block: Block): void {
  if (!task) return;
  const field = placements.get(task)?.fields.at(-1);
  const found = unrunProofsIn(block, field?.block === block && field.name === "verify" ? field : undefined);
  if (found.length > 0) unrun.set(task, [...(unrun.get(task) ?? []), ...found]);
}

function readTaskField(document: TasksDocument, task: Task | undefined, block: Block, written: string): void {
  const field = task && readField(block.text);
  if (!task || !field) return;
  const { name, value } = field;
  document.placements.get(task)?.fields.push({ ...field, block });
  if (value === "" || isPlaceholder(value)) return;
  if (name === "done_definition" || name === "dropped") task[name] = value;
  else if (name === "priority") task.priority = readPriority(value);
  else {
    if (task[name] === NONE) task[name] = [];
    const entries =
      name === "evidence"
        ? [value]
        : name === "verify"
          ? [readCommand(withQuotedSpaces(written, value)) ?? []].flat()
          : readList(value);
    for (const entry of entries) task[name].push(entry);
  }
}

/** The outline has plain spaces for all kinds. Between a command's quotes they are data, and must be as written. */
function withQuotedSpaces(source: string, value: string): string {
  const at = withPlainSpaces(source).indexOf(value);
  return at < 0
    ? value
    : value.replace(/"[^"]*"|'[^']*'/g, (quoted, offset: number) =>
        source.slice(at + offset, at + offset + quoted.length),
      );
}

function readPriority(value: string): Priority {
  const word = /\w+/.exec(value)?.[0].toLowerCase() ?? "";
  return readChoice(PRIORITIES, word) ?? "normal";
}

function readGates({ gates }: TasksDocument, block: Block): void {
  block.text.split("\n").forEach((line, offset) => {
    const text = readGate(withoutAllowComment(line));
    if (text !== null)
      gates.push({ id: `G${gates.length + 1}`, key: "", keys_to_record: [], text, line: block.line + offset + 1 });
  });
}

/** The values of a task's field lines of one name, as they are written. */
export function fieldValues({ placements }: TasksDocument, task: Task, name: FieldName): string[] {
  return (placements.get(task)?.fields ?? []).filter((field) => field.name === name).map(({ value }) => value);
}
