import { bareLines } from "../../base/text/lines.js";
import { hasText, unique } from "../../base/text/text.js";
import { isPlaceholder } from "../tasks/syntax.js";
import { LETTERS, plainText, type Statement, statementsOf } from "./statements.js";

/** What requirements.md says of the work as a whole. Each text is one line. */
export interface Purpose {
  goal: string[];
  /** Constraints, and then the scope, each with the words that it stands under: `Out of scope: PDF`. */
  limits: string[];
  criteria: string[];
}

export const GOAL_TITLE =
  /^(?:goals?|objectives?|purpose|why|introduction|目的|目標|目标|简介|導入|はじめに|목표|ziele?|objetivos?|objectifs?|цел[ьи])$/i;
export const CRITERIA_TITLE =
  /^(?:acceptance (?:criteria|scenarios)|success criteria|受け?入れ?(?:基準|条件)|验收标准|驗收標準|인수 ?(?:기준|조건)|akzeptanzkriterien|abnahmekriterien|criterios de aceptación|critérios de aceitação|critères d.acceptation|критерии при[её]мки)$/i;

/** Titles that say what the work is for, where no goal does. */
const SUMMARY_TITLE =
  /\b(?:goals?|aims?|overview|summary|description|problem|motivation|intent|outcome|input)\b|^story$|概要|概述|개요/i;
const SCOPE_TITLE =
  /\b(?:(?<!problem )scope|non.?goals?|won.?t (?:do|have|fix)|not (?:included|doing|changing)|exclusions?|umfang|alcance|escopo|périmètre)\b|范围|範囲|範圍|スコープ|対象外|非目标|범위|объ[её]м|рамки/i;
const CONSTRAINT_TITLE =
  /\b(?:constraints?|restrictions?|limit(?:ation)?s|guardrails|invariants|boundaries|forbidden|prohibited|must not|do not|don.?ts|einschränkungen|randbedingungen|restricciones|restrições|contraintes)\b|^(?:\w+ )?rules?$|制約|约束|約束|限制|禁止|제약|ограничения/i;
const DISOWNED_TITLE = /\b(?:reject|alternative|history|former|old |example|discard|supersed|question)/i;
/** A sentence that forbids, wherever it stands. */
const PROHIBITION =
  /(?:^|[.;:!] )(?:(?:we|you|it) (?:must |should |may )?)?(?:never(?! before)|do not|don['’]t|must not|no new)\b/i;

const AROUND_A_TITLE = new RegExp(`^[^${LETTERS}]+|[(（].*|[:：]`, "g");
const BLANK = new RegExp(`^[^\\d${LETTERS}]*(?:(?:TBD|TODO|tbd|todo|Todo)\\W*)?$`);
const BEFORE_A_LABEL = new RegExp(`\\n(?=[ \\t]*[*_]{0,2}(?![a-z])[${LETTERS}][${LETTERS} -]{1,20}[*_]{0,2}[:：])`);

/** A heading's text without its number, emoji, remark and colon. */
export function bareTitle(title: string): string {
  return title.replace(AROUND_A_TITLE, "").trim();
}

type Part = "goal" | "summary" | "constraint" | "scope" | "criteria";

function partTitled(title: string): Part | undefined {
  const bare = title.length > 60 ? "" : bareTitle(plainText(title));
  if (GOAL_TITLE.test(bare) || /^(?:goals?|purpose) (?:and|&|\/) /i.test(bare)) return "goal";
  if (CRITERIA_TITLE.test(bare)) return "criteria";
  if (CONSTRAINT_TITLE.test(bare)) return "constraint";
  if (SCOPE_TITLE.test(bare)) return "scope";
  return SUMMARY_TITLE.test(bare) ? "summary" : undefined;
}

/** No brief has room for what lies further down, and a write must not pay for it. */
const MOST_CHARACTERS = 200_000;

export function readPurpose(requirements: string): Purpose {
  const start = requirements.replace(/^(.{5000}).+/gm, "$1…").slice(0, MOST_CHARACTERS);
  // A goal is often set off as a quotation.
  const statements = statementsOf(start.replace(/^ {0,3}> ?/gm, ""));
  const headed = partsOfHeadings(statements);
  const lines = linesOf(statements, headed);
  const inPart = (wanted: Part): string[] => lines.flatMap(({ part, text }) => (part === wanted ? text : []));
  // Under a goal that was left empty, only what stands above all sections can be meant as one.
  const depth = [...headed.values()].includes("goal") ? 1 : Number.POSITIVE_INFINITY;
  const opening = lines.find(
    ({ part, statement: { kind, headings } }) =>
      !part && headings.length <= depth && (kind === "paragraph" || headings.length < 2),
  );
  const goal =
    [inPart("goal"), inPart("summary").slice(0, 2)].find(({ length }) => length > 0) ?? (opening ? [opening.text] : []);
  const quoted = bareLines(start).map((line) => line.trimStart().startsWith(">"));
  // Outside the constraints, a quoted or rejected prohibition is only being talked about.
  const isMeant = ({ statement: { line, headings } }: Line): boolean =>
    !quoted[line - 1] && !headings.some(({ text, line }) => line > 1 && DISOWNED_TITLE.test(text));
  const forbidding = lines
    .filter(isMeant)
    .flatMap(({ part, text, own }) => (part !== "scope" && (forbids(own) || forbids(text)) ? text : []));
  const limits = unique([...inPart("constraint"), ...inPart("scope"), ...forbidding]);
  // A prohibition far down in a long goal must not be cut with it.
  const [shown, hidden] = [goal.slice(0, 2), goal.slice(2).filter((text) => !limits.includes(text))];
  return {
    goal: [...shown, ...hidden],
    limits: limits.filter((text) => !shown.includes(text)),
    criteria: inPart("criteria"),
  };
}

/** In the order in which they should be cut, from the end: a long goal must not push out the limits. */
export function goalFirst({ goal, limits }: Purpose): string[] {
  return [...goal.slice(0, 2), ...limits, ...goal.slice(2)];
}

export function forbids(text: string): boolean {
  return PROHIBITION.test(plainText(text));
}

/** A subsection is of its section's part, unless it has a number, as a requirement does. */
function partsOfHeadings(statements: readonly Statement[]): Map<Statement | undefined, Part | undefined> {
  const parts = new Map<Statement | undefined, Part | undefined>();
  for (const heading of statements.filter(({ kind }) => kind === "heading")) {
    // The document's own title names the work, whatever words are in it.
    const isTitle =
      heading === statements[0] &&
      bareTitle(heading.text).split(" ").length > 1 &&
      heading.lastLine >= (statements.at(-1)?.line ?? 0);
    const inherited = parts.get(heading.headings.at(-1));
    const isRequirement = (inherited === "goal" || inherited === "summary") && /\d/.test(heading.text);
    parts.set(heading, isTitle || isRequirement ? undefined : (partTitled(heading.text) ?? inherited));
  }
  return parts;
}

interface Line {
  statement: Statement;
  part: Part | undefined;
  /** Its own words, and the same after the words that it stands under. */
  own: string;
  text: string;
}

/** A longer lead-in is given once, with its list on the same line. */
const LONGEST_LABEL = 60;

/** "Out:" above a list is what makes its items mean the opposite, so no item is parted from such a lead-in. */
function linesOf(
  statements: readonly Statement[],
  headed: ReadonlyMap<Statement | undefined, Part | undefined>,
): Line[] {
  const lines: Line[] = [];
  let leadIn: string | undefined;
  let lastLabel: string | undefined;
  for (const [index, statement] of statements.entries()) {
    const { kind, headings, parent } = statement;
    const follower = statements[index + 1];
    const owns = kind === "heading" ? [] : labelledLines(withColumns(statement));
    for (const own of owns) {
      const plain = plainText(own);
      if (isBlank(plain)) continue;
      const isLast = own === owns.at(-1) && follower !== undefined && follower.kind !== "heading";
      const isTitle = /^(\*\*|__)[^*_.]+\1$/.test(own) && (follower?.kind === "item" || partTitled(own) !== undefined);
      if (isLast && (/[:：]$/.test(plain) || isTitle) && (kind === "paragraph" || follower.parent === statement)) {
        if (kind === "paragraph") leadIn = own;
        continue;
      }
      const labelled = kind === "row" ? undefined : partTitled(labelOf(plain));
      const above = labelled && kind === "paragraph" ? undefined : (parent?.text ?? leadIn);
      const part = labelled ?? partTitled(above ?? "") ?? headed.get(headings.at(-1));
      const isLimit = part === "constraint" || part === "scope";
      const title = above ?? (isLimit && !labelled ? headings.at(-1)?.text : undefined);
      const label =
        title &&
        plainText(title)
          .replace(/\s+/g, " ")
          .replace(/^[\d.]+ |\s*[:：]\s*$/g, "");
      const previous = lines.at(-1);
      if (label && label.length > LONGEST_LABEL && label === lastLabel && previous && !forbids(own))
        previous.text += `; ${own}`;
      else lines.push({ statement, part, own, text: label ? `${label}: ${own}` : own });
      lastLabel = label;
      if (kind === "paragraph" && !parent) leadIn = undefined;
    }
    if (kind === "heading") leadIn = undefined;
  }
  return lines;
}

/** A cell means nothing without the name of its column. */
function withColumns({ text, columns }: Statement): string {
  if (!columns) return text;
  const cells = text
    .split("|")
    .map((cell, index) => hasText(cell) && [columns[index], cell.trim()].filter(hasText).join(": "));
  return cells.filter(Boolean).join(" | ");
}

function isBlank(plain: string): boolean {
  return isPlaceholder(plain) || BLANK.test(plain);
}

/** `Goal` in `Goal: export invoices`. */
export function labelOf(plain: string): string {
  return /^((?:[^\s:：]{1,20} ){0,2}[^\s:：]{1,20})[:：]/.exec(plain)?.[1] ?? "";
}

/** A paragraph as one line, or as several where its lines begin with labels. */
function labelledLines(text: string): string[] {
  return text.split(BEFORE_A_LABEL).map((part) => part.replace(/\s+/g, " ").trim());
}
