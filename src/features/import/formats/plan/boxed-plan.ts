import { isJsonObject } from "../../../../base/json/parse.js";
import { BLOCK_LEAD } from "../../../../base/markdown/boxes.js";
import { readFrontmatter } from "../../../../base/markdown/frontmatter.js";
import { outline } from "../../../../base/markdown/outline.js";
import { spliceLines, splitLines } from "../../../../base/text/lines.js";
import { plural, withoutColours } from "../../../../base/text/text.js";
import { readTasks } from "../../../../spec/tasks/read.js";
import { writeWords } from "../../../../spec/tasks/syntax.js";
import { freeLabel } from "../../../../spec/tasks/tasks.js";
import { findSteps, isCheck, isCriterion, isStandIn, stepHeadings } from "./find-steps.js";
import { markFor, progressIn } from "./progress.js";
import { above, type Part, partsOf } from "./sections.js";

export interface BoxedPlan {
  /** The plan's whole text, with a box on each task and on nothing else. */
  text: string;
  /** How its tasks were found. Undefined where there are none. */
  how: string | undefined;
  /** How many boxes were put in, and how many were taken from criteria. */
  added: number;
  removed: number;
}

/** Makes any plan a task list that keeps each task's details beneath it. */
export function boxedPlan(written: string, isTodoFile: boolean): BoxedPlan {
  const { lines, mended } = withPlainBoxes(withoutColours(written));
  const text = lines.join("");
  const [parts, { tasks }, todos] = [partsOf(text), readTasks(text), todosIn(text)];
  const marks = new Map(tasks.map(({ line, mark }) => [line - 1, mark]));
  const boxOf = ({ block }: Part): string | undefined => marks.get(block.line);
  const isOrdered = ({ block }: Part): boolean => /^\s*\d+[.)]/.test(lines[block.start] ?? "");
  const boxes = parts.filter(boxOf);
  const unboxed = parts.filter((part) => !boxOf(part));
  const found =
    todos.length > 0 ? { steps: [], how: "the to-dos of its frontmatter" } : findSteps(unboxed, isOrdered, isTodoFile);
  const work = boxes.filter((box) => !isCriterion(box));
  const isBoxed = !found || work.some((box) => !isCheck(box) && !isStandIn(box));
  const kept = new Set(!isBoxed ? [] : work.length > 0 ? work : boxes);
  const { steps, how } = isBoxed ? besideBoxes(parts, kept) : found;

  const change = ({ block }: Part, edit: (rest: string) => string): void => {
    const line = lines[block.line] ?? "";
    const lead = BLOCK_LEAD.exec(line)?.[0] ?? "";
    lines[block.line] = lead + edit(line.slice(lead.length));
  };
  const criteria = boxes.filter((box) => !kept.has(box));
  for (const box of criteria)
    change(box, (rest) => rest.replace(/^\[[^\]]*\]\*?[ \t]*/, boxOf(box) === "x" ? "(met) " : ""));
  const [progressOf, taken] = [progressIn(parts, boxOf), new Set(tasks.map(({ id }) => id.toLowerCase()))];
  let id = "T0";
  for (const step of steps) {
    const own = /^T\d+\b/.exec(step.words)?.[0];
    id = own ?? freeLabel(id, taken);
    const bullet = step.block.kind === "paragraph" ? "- " : "";
    change(step, (rest) => `${bullet}[${progressOf(step)}] ${own ? "" : `${id} `}${rest}`);
  }
  const listed = isBoxed ? [] : todos;
  if (listed.length > 0) spliceLines(lines, lines.length, lines.length, ["", "## To-dos", "", ...listed]);

  const aside = `; ${plural(criteria.length, "box is a criterion", "boxes are criteria")}, and not counted`;
  return {
    text: lines.join(""),
    how: how && how + (criteria.length > 0 ? aside : ""),
    added: mended + steps.length + listed.length,
    removed: criteria.length,
  };
}

/** Where some phases have boxes, one that has none is still work. */
function besideBoxes(parts: readonly Part[], boxes: ReadonlySet<Part>): { steps: Part[]; how: string | undefined } {
  const [phases, holders] = [stepHeadings(parts), new Set([...boxes].flatMap((box) => [box, ...above(box)]))];
  const steps = phases.some((phase) => holders.has(phase)) ? phases.filter((phase) => !holders.has(phase)) : [];
  const others = steps.length > 0 ? `, and ${plural(steps.length, "heading")} without any` : "";
  return { steps, how: boxes.size > 0 ? `its boxes${others}` : undefined };
}

/** `-[x]` and `- [completed]` are meant as boxes, though markdown sees none. */
function withPlainBoxes(text: string): { lines: string[]; mended: number } {
  const lines = splitLines(text);
  let mended = 0;
  for (const { line: first, textEnd } of outline(text).blocks) {
    const own = lines.slice(first, textEnd);
    const isCramped = own.some((line) => /^\s*-\[[ xX]\](?!\()/.test(line));
    for (const [offset, line] of own.entries()) {
      const spaced = isCramped ? line.replace(/^\s*-(?=[^\s-])/, "$& ") : line;
      const plain = spaced.replace(/(?<=^\s*(?:[-*+]|\d+[.)]) +)\[([\p{L} _-]{2,20})\](?= )/u, (box, word: string) =>
        markFor(word) ? `[${markFor(word)}]` : box,
      );
      if (plain !== line && plain.includes("[")) mended++;
      lines[first + offset] = plain;
    }
  }
  return { lines, mended };
}

/** Cursor keeps its tasks in the frontmatter. Gives each as a line with a box. */
function todosIn(text: string): string[] {
  const matter = readFrontmatter(text);
  const todos = "data" in matter && Array.isArray(matter.data.todos) ? matter.data.todos : [];
  return todos.flatMap((todo: unknown, index) => {
    const { content, status = "" } = isJsonObject(todo) ? todo : { content: todo };
    if (typeof content !== "string" || !content.trim()) return [];
    const words = /^cancel/i.test(String(status)) ? `~~${content}~~` : content;
    return `- [${markFor(String(status)) ?? " "}] T${index + 1} ${writeWords(words)}`;
  });
}
