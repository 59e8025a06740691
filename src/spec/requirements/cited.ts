import { bareLines } from "../../base/text/lines.js";
import { unique, withPlainSpaces } from "../../base/text/text.js";
import { readItems } from "../handoff/items.js";
import type { Task } from "../schema/shapes.js";
import type { TasksDocument } from "../tasks/document.js";
import { readField } from "../tasks/syntax.js";
import { plainText, type Statement, statementsOf } from "./statements.js";
import { ancestorsOf, citationsIn, citedKeys, type Requirements, requirementsIn } from "./traces.js";

/** What stands under a task in tasks.md that is neither a field nor a subtask. Made once for many tasks. */
export function detailsReader(document: TasksDocument): (task: Task) => string[] {
  const lines = bareLines(withPlainSpaces(document.text));
  const starts = [...document.tasks, ...document.gates].map(({ line }) => line - 1);
  const stops = new Set([...starts, ...document.headings.map(({ start }) => start)]);
  return (task) => {
    const block = document.placements.get(task)?.block;
    if (!block) return [];
    const limit = block.kind === "heading" ? lines.length : block.end;
    let end = block.textEnd;
    while (end < limit && !stops.has(end)) end++;
    return readItems(lines.slice(block.textEnd, end).join("\n")).filter((item) => !isField(item));
  };
}

/** `Requires: Node 20` may name no task, and is then worth reading. */
function isField(item: string): boolean {
  const field = readField(item);
  return field !== null && (field.isPlain || field.name !== "blocked_by");
}

/** The keys of the requirements that a task cites. */
export function keysCitedBy(task: Task, details: readonly string[], defined: Requirements): Set<string> {
  const texts = [task.text, task.done_definition ?? "", ...details].map((text) => ({
    text: text.slice(0, 2000).replaceAll("\n", " "),
    line: 0,
  }));
  return citedKeys({ defined, ...citationsIn(texts) });
}

export interface RequirementText {
  key: string;
  label: string;
  /** With all that is nested in it, on one line. */
  text: string;
  /** The text begins with the label. */
  isLabelled: boolean;
}

export interface RequirementTexts {
  defined: Requirements;
  get(key: string): RequirementText | undefined;
}

/** Parses requirements.md when it is first needed, since most tasks cite nothing. */
export function requirementsReader(read: () => string): () => RequirementTexts {
  let known: RequirementTexts | undefined;
  return () => {
    known ??= textsIn(statementsOf(read()));
    return known;
  };
}

function textsIn(statements: readonly Statement[]): RequirementTexts {
  const defined = requirementsIn(statements);
  const get = (key: string): RequirementText | undefined => {
    const { label = "", statement } = defined.get(key) ?? {};
    if (!statement) return undefined;
    const below = statements.filter(
      ({ line, kind }) => line > statement.line && line <= statement.lastLine && kind !== "heading",
    );
    const text = [statement, ...below].map((each) => each.text.replace(/\s+/g, " ").trim()).join(" ");
    return { key, label, text, isLabelled: !statement.number && plainText(text).slice(0, 40).includes(label) };
  };
  return { defined, get };
}

const MOST_CITED = 50;

/** The requirements that a task cites, or else its parent. */
export function citedBy(
  document: TasksDocument,
  task: Task,
  requirements: () => RequirementTexts,
  detailsOf: (task: Task) => string[],
): RequirementText[] {
  const citing = [task, document.placements.get(task)?.parent].find(
    (each) => each && keysCitedBy(each, detailsOf(each), new Map()).size > 0,
  );
  if (!citing) return [];
  const { defined, get } = requirements();
  const keys = [...keysCitedBy(citing, detailsOf(citing), defined)].slice(0, MOST_CITED);
  const nearest = keys.flatMap((key) => [key, ...ancestorsOf(key).reverse()].find((each) => defined.has(each)) ?? []);
  return unique(nearest).flatMap((key) => get(key) ?? []);
}
