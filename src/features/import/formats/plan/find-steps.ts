import { CRITERIA_TITLE } from "../../../../spec/requirements/goal.js";
import { above, type Part, titleOf } from "./sections.js";

/* Finds the pieces of work in a plan that has no boxes for them. */

const NUMBER = String.raw`\s*[#-]?\s*(?:\d|\b(?:[A-Z]|[IVX]+|one|two|three|four|five|six|seven|eight|nine|ten)\s*(?:[:.)–—-]|$)|[A-Z]\d|[一二三四五六七八九十])`;
const TASK = new RegExp(`^(?:(?:task|tarea|tarefa|tâche|aufgabe|задача|任务|タスク)${NUMBER}|T\\d+\\b)`, "i");
const STEP = new RegExp(
  `^(?:[\\d.]+\\s+)?(?:(?:step|phase|milestone|stage|part|slice|chunk|sprint|iteration|commit|PR|paso|passo|fase|étape|schritt|шаг|этап|步骤|阶段|ステップ|フェーズ)${NUMBER}|第.{1,3}(?:步|阶段)|M\\d+\\b)`,
  "i",
);
const WORK_TITLE =
  /\b(?:steps|tasks|to-?dos?|to do|plan|implementation|changes|work|actions?|action items|phases|milestones|roadmap|backlog|execution)\b|步骤|任务|计划|手順|タスク|計画/i;
const OTHER_TITLE =
  /\b(?:test(?:ing)? (?:plan|steps|strategy)|manual|verification|validation|rollback|criteria|questions?|risks?|requirements?|references?|goals?|decisions?|context|background|overview|summary|alternatives?|options?|assumptions?|notes?|errors?|problems?|issues|findings|contents|log|scope|future|files|current state|not doing)\b/i;
const CRITERIA =
  /^(?:(?:\w+ )?(?:success|acceptance|exit|completion|verification|done) (?:criteria|metrics)|definition of done|done when|acceptance|(?:automated|manual) verification)$/i;
const CHECKS =
  /\b(?:verif\w+|validation|testing|test plan|checklist|criteria|prerequisites|questions|review|checks)\b/i;

export function isStep({ words }: Part): boolean {
  return TASK.test(words) || STEP.test(words);
}

/** The titles between a part and the step that it belongs to. The plan's own title says nothing of its parts. */
function titlesOver(part: Part): string[] {
  const all = above(part).filter(({ block }) => block.level !== 1 || block.line > 10);
  const step = all.findIndex(isStep);
  return (step < 0 ? all : all.slice(0, step)).map(titleOf).filter(({ length }) => length < 50);
}

/** True for what says when the work is done, and is not the work. */
export function isCriterion(part: Part): boolean {
  return titlesOver(part).some((title) => CRITERIA.test(title) || CRITERIA_TITLE.test(title));
}

/** True for what may be either: a task where other tasks have boxes too, and else a criterion. */
export function isCheck(part: Part): boolean {
  return titlesOver(part).some((title) => CHECKS.test(title));
}

/** Headings such as `Task 2:`; or else the innermost of `Phase 1:`, `Step 3:` and their like. */
export function stepHeadings(parts: readonly Part[]): Part[] {
  const isUnderTask = ({ headings }: Part): boolean => headings.some(({ words }) => TASK.test(words));
  const all = parts.filter((part) => part.block.kind === "heading" && isStep(part) && !isUnderTask(part));
  // Tasks often follow an overview with no heading of their own above them.
  const steps = all.filter((part) => !isAside(part) || TASK.test(part.words));
  const outer = new Set(steps.flatMap(({ headings }) => headings));
  // A plan may be titled after the phase that it is for.
  return steps.filter((step) => !outer.has(step) && step !== parts[0]);
}

function isAside(part: Part): boolean {
  return titlesOver(part).some(
    (title) => OTHER_TITLE.test(title) && !/^(?:implementation|tasks?|phases?)\b/i.test(title),
  );
}

function isUnderWork(part: Part): boolean {
  return !isAside(part) && titlesOver(part).some((title) => WORK_TITLE.test(title));
}

const NUMBERED_TITLE = /^\d+(?:\.\d+)*[.):]?\s/;

/** The first way that finds any, with its name. `isNumbered` tells an item of an ordered list. */
export function findSteps(
  parts: readonly Part[],
  isNumbered: (part: Part) => boolean,
  isTodoFile: boolean,
): { steps: Part[]; how: string } | undefined {
  const of = (kind: Part["block"]["kind"]): Part[] => parts.filter(({ block }) => block.kind === kind && !block.parent);
  const numbered = of("heading").filter(({ words }) => NUMBERED_TITLE.test(words));
  const innermost = (headings: Part[]): Part[] =>
    headings.filter((each) => !headings.some((other) => other.headings.includes(each)));
  const isSection = (heading: Part): boolean =>
    titleOf(heading).split(" ").length < 4 && OTHER_TITLE.test(titleOf(heading));
  const sections = numbered.filter(isSection).length;
  const ways: [string, () => Part[]][] = [
    ["headings such as Step 1", () => stepHeadings(parts)],
    [
      "lines such as Step 1",
      () => [...of("paragraph"), ...of("item")].filter((part) => isStep(part) && !isAside(part)),
    ],
    ["numbered headings", () => innermost(numbered.filter(isUnderWork))],
    [
      "numbered list",
      () => of("item").filter((part) => isNumbered(part) && isUnderWork(part) && !part.headings.some(isWorkHeading)),
    ],
    // Where "1. Overview" is numbered too, the numbers are those of a report's sections.
    [
      "numbered headings",
      () =>
        sections * 3 < numbered.length ? innermost(numbered.filter((part) => !isAside(part) && !isSection(part))) : [],
    ],
    ["numbered list", () => of("item").filter((part) => isNumbered(part) && !isAside(part))],
    [
      "headings under the work",
      () => of("heading").filter((part) => isListOfWork(part.headings.at(-1)) && !isSection(part) && !isAside(part)),
    ],
    [
      "list of things to do",
      () => of("item").filter((part) => !isAside(part) && (isTodoFile || above(part).some(isListOfWork))),
    ],
  ];
  function isWorkHeading(heading: Part): boolean {
    return numbered.includes(heading) && !WORK_TITLE.test(titleOf(heading));
  }
  for (const [how, find] of ways) {
    const steps = find().sort((a, b) => a.block.line - b.block.line);
    if (steps.length > 0) return { steps, how };
  }
  return undefined;
}

function isListOfWork(part: Part | undefined): boolean {
  const title = part && part.block.level !== 1 ? titleOf(part) : "";
  return (
    /^(?:\w+ )?(?:steps|tasks|to-?dos?|to do|action items|changes|implementation)$/i.test(title) &&
    !OTHER_TITLE.test(title)
  );
}
