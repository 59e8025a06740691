import { CRITERIA_TITLE } from "../../../../spec/requirements/goal.js";
import { above, hasNumber, isStep, isTask, type Part, titleOf } from "./sections.js";

/* Tells the work in a plan from all that a plan says about it, by the titles that each part stands under. */

const WORK =
  /\b(?:steps|tasks|to-?dos?|to do|plan|implementation|changes?|work|actions?|phases|milestones|roadmap|backlog|execution|order|sequence|approach|solution|fix(?:es)?|build|pasos|passos|tareas|tarefas|cambios|étapes|schritte)\b|шаги|задачи|步骤|阶段|任务|计划|手順|タスク|計画/i;
const WORK_LIST =
  /^(?:[\w-]+ )?(?:steps|tasks|to-?dos?|to do|action items|changes|implementation|phases|milestones|workstreams|backlog)$/i;
const FILES = /^(?:\w+ )?files? to (?:modify|change|create|edit|update)/i;
const ASIDE =
  /\b(?:test(?:ing)? (?:plan|steps|strategy)|manual|verification|validation|rollback|criteria|questions?|risks?|requirements?|references?|goals?|decisions?|context|background|overview|summary|alternatives?|options?|assumptions?|notes?|errors?|problems?|issues|findings|contents|log|legend|scope|future|files|current state|not doing|not changing|riesgos|riscos|risques)\b|\b(?:v[eé]rifica|prueba)|验证|验收|风险|背景|検証|リスク|проверк|риски/i;
const CRITERIA =
  /^(?:(?:\w+ )?(?:success|acceptance|exit|completion|verification|done) (?:criteria|metrics)|definition of done|done when|acceptance|(?:automated|manual) verification)$/i;
const CHECKS =
  /\b(?:verif\w+|validation|testing|test plan|checklist|criteria|prerequisites|questions|review|checks)\b/i;

/** The titles between a part and the step that it belongs to. */
function titlesOver(part: Part): string[] {
  const all = above(part);
  const step = all.findIndex(isStep);
  return (step < 0 ? all : all.slice(0, step)).map(titleOf).filter(({ length }) => length < 50);
}

function isUnder(part: Part, title: RegExp): boolean {
  return titlesOver(part).some((each) => title.test(each));
}

/** True for what says when the work is done, and is not the work. */
export function isCriterion(part: Part): boolean {
  return isUnder(part, CRITERIA) || isUnder(part, CRITERIA_TITLE);
}

/** `- [ ] Not started.` only keeps a place. */
export function isStandIn({ words }: Part): boolean {
  return /^(?:not (?:yet )?started(?: yet)?|none(?: yet)?|pending|tbd)\.?$/i.test(words);
}

/** True for what may be either: a task where other tasks have boxes too, and else a criterion. */
export function isCheck(part: Part): boolean {
  return isUnder(part, CHECKS);
}

function isAside(part: Part): boolean {
  return titlesOver(part).some((title) => ASIDE.test(title) && !/^(?:implementation|tasks?|phases?)\b/i.test(title));
}

/** "Overview" or "2. Open questions", but not "Log the errors of the parser". */
function isSection(heading: Part): boolean {
  return titleOf(heading).split(" ").length < 4 && ASIDE.test(titleOf(heading));
}

function innermost(headings: readonly Part[]): Part[] {
  const outer = new Set(headings.flatMap((each) => each.headings));
  return headings.filter((each) => !outer.has(each));
}

/** Headings such as `Task 2:`; or else the innermost of `Phase 1:`, `Step 3:` and their like. */
export function stepHeadings(parts: readonly Part[]): Part[] {
  const all = parts.filter((part) => part.block.kind === "heading" && !part.isTitle && isStep(part));
  // Tasks often follow an overview with no heading of their own above them.
  return innermost(all.filter((part) => !part.headings.some(isTask) && (isTask(part) || !isAside(part))));
}

/** The first way that finds any, with its name. `isOrdered` tells an item of a numbered list. */
export function findSteps(
  parts: readonly Part[],
  isOrdered: (part: Part) => boolean,
  isTodoFile: boolean,
): { steps: Part[]; how: string } | undefined {
  const outer = parts.filter(({ block, isTitle }) => !block.parent && !isTitle);
  const meant = outer.filter((part) => !isAside(part));
  const headings = meant.filter(({ block }) => block.kind === "heading");
  const items = meant.filter(({ block }) => block.kind === "item");
  const numbered = headings.filter(hasNumber);
  // Where "1. Overview" is numbered too, the numbers are those of a report's sections.
  const isReport = numbered.filter(isSection).length * 3 >= numbered.length;
  const isDetail = (part: Part): boolean => part.headings.some((each) => hasNumber(each) && !WORK.test(titleOf(each)));
  const isRightUnder = (part: Part, title: RegExp): boolean =>
    part.headings.slice(-1).some((heading) => title.test(titleOf(heading)));

  const ways: [string, Part[]][] = [
    ["headings such as Step 1", stepHeadings(parts)],
    ["lines such as Step 1", meant.filter(isStep)],
    ["numbered headings", innermost(numbered.filter((part) => isUnder(part, WORK)))],
    [
      "numbered list",
      isTodoFile ? [] : items.filter((part) => isOrdered(part) && isUnder(part, WORK) && !isDetail(part)),
    ],
    ["numbered headings", isReport ? [] : innermost(numbered.filter((part) => !isSection(part)))],
    ["headings under the work", isTodoFile ? [] : headings.filter((p) => isRightUnder(p, WORK_LIST) && !isSection(p))],
    ["list of things to do", items.filter((part) => isTodoFile || isUnder(part, WORK_LIST))],
    // Under any other heading, a numbered list may as well be of screens or of causes.
    ["numbered list", items.filter((part) => isOrdered(part) && part.headings.length === 0)],
    [
      "files to change",
      outer.filter((part) => isRightUnder(part, FILES) && (part.block.kind === "heading" || isOrdered(part))),
    ],
  ];
  const [how, steps] = ways.find(([, found]) => found.length > 0) ?? [];
  return how && steps ? { steps, how: `its ${how}` } : undefined;
}
