import { isJsonObject } from "../../../../base/json/parse.js";
import { BLOCK_LEAD } from "../../../../base/markdown/boxes.js";
import { writeLiteral } from "../../../../base/markdown/escape.js";
import { readFrontmatter } from "../../../../base/markdown/frontmatter.js";
import { spliceLines, splitLines } from "../../../../base/text/lines.js";
import { plural } from "../../../../base/text/text.js";
import { readTasks } from "../../../../spec/tasks/read.js";
import { freeLabel } from "../../../../spec/tasks/tasks.js";
import { findSteps, isCheck, isCriterion, stepHeadings } from "./find-steps.js";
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
export function boxedPlan(text: string, isTodoFile: boolean): BoxedPlan {
  const [lines, parts, { tasks }] = [splitLines(text), partsOf(text), readTasks(text)];
  const marks = new Map(tasks.map(({ line, mark }) => [line - 1, mark]));
  const markOf = ({ block }: Part): string | undefined => marks.get(block.line);
  const boxes = parts.filter((part) => markOf(part) !== undefined);
  const todos = todosIn(text);
  const isNumbered = ({ block }: Part): boolean => /^\s*\d+[.)]/.test(lines[block.start] ?? "");
  const found = findSteps(
    parts.filter((part) => markOf(part) === undefined),
    isNumbered,
    isTodoFile,
  );

  const work = boxes.filter((box) => !isCriterion(box));
  const isBoxed = work.some((box) => !isCheck(box)) || (!found && todos.length === 0);
  const kept = new Set(!isBoxed ? [] : work.length > 0 ? work : boxes);
  // Where some phases have boxes, one that has none is still work.
  const [phases, holders] = [stepHeadings(parts), new Set([...kept].flatMap((box) => [box, ...above(box)]))];
  const bare = phases.some((phase) => holders.has(phase)) ? phases.filter((phase) => !holders.has(phase)) : [];
  const steps = isBoxed ? bare : todos.length > 0 ? [] : (found?.steps ?? []);

  const change = ({ block }: Part, edit: (lead: string, rest: string) => string): void => {
    const line = lines[block.line] ?? "";
    const lead = BLOCK_LEAD.exec(line)?.[0] ?? "";
    lines[block.line] = edit(lead, line.slice(lead.length));
  };
  const criteria = boxes.filter((box) => !kept.has(box));
  for (const box of criteria)
    change(box, (lead, rest) => lead + rest.replace(/^\[[^\]]*\]\*?[ \t]*/, markOf(box) === "x" ? "(met) " : ""));
  const taken = new Set(tasks.map(({ id }) => id.toLowerCase()));
  let id = "T0";
  for (const step of steps) {
    const own = /^T\d+\b/.exec(step.words)?.[0];
    id = own ?? freeLabel(id, taken);
    const inside = parts.filter((part) => above(part).includes(step));
    const box = `[${progressOf(step, inside, markOf)}] ${own ? "" : `${id} `}`;
    change(step, (lead, rest) => (step.block.kind === "paragraph" ? `${lead}- ` : lead) + box + rest);
  }
  const listed = isBoxed
    ? []
    : todos.map(({ mark, words }, index) => `- [${mark}] T${index + 1} ${writeLiteral(words)}`);
  if (listed.length > 0) spliceLines(lines, lines.length, lines.length, ["", "## To-dos", "", ...listed]);

  const source = isBoxed
    ? kept.size > 0 && `its boxes${bare.length > 0 ? `, and ${plural(bare.length, "heading")} without any` : ""}`
    : listed.length > 0
      ? "the to-dos of its frontmatter"
      : `its ${found?.how}`;
  const aside =
    criteria.length > 0
      ? `; ${plural(criteria.length, "box is a criterion", "boxes are criteria")}, and not counted`
      : "";
  return {
    text: lines.join(""),
    how: source ? source + aside : undefined,
    added: steps.length + listed.length,
    removed: criteria.length,
  };
}

const DONE = /^(?:✅|✔️?|☑️?|✓)|^\W*(?:completed?|done|finished|shipped)\W*(?:$|[(,\d–—-]|on\b)/iu;
const BEGUN = /^(?:🔄|🚧)|^\W*(?:in[ _-]progress|started|wip|doing)\b/iu;

function markFor(status: string): "x" | "-" | " " {
  return DONE.test(status) ? "x" : BEGUN.test(status) ? "-" : " ";
}

/** By a sign in its title, a `Status:` line of its own, or else its criteria. */
function progressOf(
  { block: { text } }: Part,
  inside: readonly Part[],
  markOf: (part: Part) => string | undefined,
): string {
  const lines = [text, ...inside.slice(0, 40).map(({ block }) => block.text)].join("\n");
  const status = /^\W{0,4}status\W{0,2}:[*_\s]*(.+)/im.exec(lines)?.[1];
  if (status !== undefined) return markFor(status);
  const signs =
    (text.split("\n")[0] ?? "").match(
      /[✅✔☑✓🔄🚧]|\[[^\]]+\](?!\()|\([^)]+\)|[–—-]\s+[\w ]+\W*$|\b(?:DONE|COMPLETED?)\W*$/gu,
    ) ?? [];
  const stated = /\bnot\b/i.test(signs.join()) ? " " : signs.map(markFor).find((mark) => mark !== " ");
  const criteria = inside.flatMap((part) => markOf(part) ?? []);
  return stated ?? (criteria.length > 0 && criteria.every((mark) => mark === "x") ? "x" : " ");
}

/** Cursor keeps them there. */
function todosIn(text: string): { mark: string; words: string }[] {
  const matter = readFrontmatter(text);
  const todos = "data" in matter && Array.isArray(matter.data.todos) ? matter.data.todos : [];
  return todos.flatMap((todo: unknown) => {
    const { content, status = "" } = isJsonObject(todo) ? todo : { content: todo };
    const words = /^cancel/i.test(String(status)) ? `~~${content}~~` : content;
    return typeof content === "string" && content.trim() ? { mark: markFor(String(status)), words: String(words) } : [];
  });
}
