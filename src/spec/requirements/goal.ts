import { clip, unique } from "../../base/text/text.js";
import { isPlaceholder } from "../tasks/syntax.js";
import { plainText, type Statement, statementsOf } from "./statements.js";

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
  /\b(?:goals?|aims?|overview|summary|description|problem|motivation|intent|outcome|input)\b|概要|概述|개요/i;
const SCOPE_TITLE =
  /\b(?:scope|non.?goals?|not (?:included|doing)|exclusions?|umfang|alcance|escopo|périmètre)\b|范围|範囲|範圍|スコープ|対象外|非目标|범위|объ[её]м|рамки/i;
const CONSTRAINT_TITLE =
  /\b(?:constraints?|restrictions?|limit(?:ation)?s|guardrails|invariants|boundaries|must not|do not|don.?ts|einschränkungen|randbedingungen|restricciones|restrições|contraintes)\b|^(?:\w+ )?rules?$|制約|约束|約束|限制|禁止|제약|ограничения/i;
/** A sentence that forbids, wherever it stands. */
const PROHIBITION =
  /(?:^|[.;:!] )(?:(?:we|you|it) (?:must |should |may )?)?(?:never|do not|don['’]t|must not|no new)\b/i;

/** A heading's text without its number, emoji, remark and colon. */
export function bareTitle(title: string): string {
  return title.replace(/^[^\p{L}]+|[(（].*|[:：]/gu, "").trim();
}

type Part = "goal" | "summary" | "constraint" | "scope" | "criteria";

function partTitled(title: string): Part | undefined {
  const bare = title.length > 60 ? "" : bareTitle(plainText(title));
  if (GOAL_TITLE.test(bare) || /^goals? (?:and|&|\/) /i.test(bare)) return "goal";
  if (CRITERIA_TITLE.test(bare)) return "criteria";
  if (CONSTRAINT_TITLE.test(bare)) return "constraint";
  if (SCOPE_TITLE.test(bare)) return "scope";
  return SUMMARY_TITLE.test(bare) ? "summary" : undefined;
}

/** No brief has room for what lies further down, and a write must not pay for it. */
const MOST_CHARACTERS = 200_000;

export function readPurpose(requirements: string): Purpose {
  // A goal is often set off as a quotation.
  const statements = statementsOf(requirements.slice(0, MOST_CHARACTERS).replace(/^ {0,3}> ?/gm, ""));
  const parts: Record<Part, string[]> = { goal: [], summary: [], constraint: [], scope: [], criteria: [] };
  const headed = new Map<Statement | undefined, Part | undefined>();
  let opening: string | undefined;
  let leadIn: string | undefined;
  for (const statement of statements) {
    const { kind, headings, parent } = statement;
    const heading = headings.at(-1);
    if (kind === "heading") {
      // The document's own title names the work, whatever words are in it.
      const isTitle = statement === statements[0] && bareTitle(statement.text).includes(" ");
      const own = isTitle && !GOAL_TITLE.test(statement.text) ? undefined : partTitled(statement.text);
      headed.set(statement, own ?? headed.get(heading));
      leadIn = undefined;
      continue;
    }
    for (const text of labelledLines(statement.text)) {
      const plain = plainText(text);
      if (isPlaceholder(plain) || /^[^\p{L}\p{N}]*(?:(?:tbd|todo)\W*)?$/iu.test(plain)) continue;
      const isLeadIn = /[:：]$/.test(plain) || /^(\*\*|__)[^*_]{1,40}\1$/.test(text);
      if (kind === "paragraph" && !parent && (isLeadIn || !leadIn || partTitled(labelOf(plain)))) leadIn = undefined;
      if (isLeadIn && plain.length < 60) {
        if (kind === "paragraph") leadIn = text;
        continue;
      }
      // "Out:" above a list is what makes its items mean the opposite.
      const above = parent?.text ?? leadIn;
      const part = partTitled(labelOf(plain)) ?? partTitled(above ?? "") ?? headed.get(heading);
      const isLimit = part === "constraint" || part === "scope";
      const label = above ?? (isLimit && !partTitled(labelOf(plain)) ? heading?.text : undefined);
      const line = label ? `${clip(plainText(label).replace(/\s*[:：]\s*$/, ""), 60)}: ${text}` : text;
      if (part) parts[part].push(line);
      else if (kind === "paragraph" || headings.length < 2) opening ??= line;
      if (!isLimit && part !== "goal" && line !== opening && PROHIBITION.test(plain)) parts.constraint.push(line);
      if (kind === "paragraph" && !parent) leadIn = undefined;
    }
  }
  const hasGoalSection = [...headed.values()].includes("goal");
  const fallback = opening && (!hasGoalSection || isAboveSections(statements)) ? [opening] : [];
  const goal = [parts.goal, parts.summary.slice(0, 2), fallback].find((lines) => lines.length > 0) ?? [];
  const forbidding = opening && !goal.includes(opening) && PROHIBITION.test(plainText(opening)) ? [opening] : [];
  const limits = unique([...forbidding, ...parts.constraint, ...parts.scope]).filter((line) => !goal.includes(line));
  return { goal, limits, criteria: parts.criteria };
}

/** True when text stands under the title, before any section. */
function isAboveSections(statements: readonly Statement[]): boolean {
  return statements.slice(0, 2).some(({ kind }) => kind !== "heading");
}

/** `Goal` in `Goal: export invoices`. */
function labelOf(plain: string): string {
  return /^((?:[^\s:：]{1,20} ){0,2}[^\s:：]{1,20})[:：]/.exec(plain)?.[1] ?? "";
}

/** A paragraph as one line, or as several where its lines begin with labels. */
function labelledLines(text: string): string[] {
  return text
    .split(/\n(?=[ \t]*[*_]{0,2}\p{Lu}[\p{L} -]{1,20}[*_]{0,2}[:：])/u)
    .map((part) => part.replace(/\s+/g, " ").trim());
}
