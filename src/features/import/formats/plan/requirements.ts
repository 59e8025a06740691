import { writeMarkdown, writeTitle } from "../../../../base/markdown/escape.js";
import { bareLines } from "../../../../base/text/lines.js";
import { forbids, GOAL_TITLE, labelOf, readPurpose } from "../../../../spec/requirements/goal.js";
import { plainText } from "../../../../spec/requirements/statements.js";
import { withoutTasks } from "../../../../spec/requirements/without-tasks.js";
import { hasNumber, isStep, type Part, partsOf, titleOf } from "./sections.js";

/** What a plan says of the work as a whole. `boxed` is the same plan with a box on each task. */
export function requirementsOf(
  text: string,
  boxed: string,
  title: string | undefined,
  stated: string | undefined,
): Buffer {
  // What a task aims at or forbids holds for that task, and is shown with it.
  const rest = withoutTasks(boxed);
  const goal = stated ? [stated] : goalIn(rest);
  const read = readPurpose(rest);
  // What was taken for a goal there is left out of its limits, even if it forbids.
  const limits = [...read.goal.slice(0, 2).filter(forbids), ...read.limits].filter((limit) => !goal.includes(limit));
  const section = (heading: string, entries: readonly string[], bullet: string): string[] =>
    entries.length > 0
      ? [`## ${heading}`, entries.map((entry) => bullet + writeMarkdown(entry)).join(bullet ? "\n" : "\n\n")]
      : [];
  const criteria = readPurpose(text).criteria.map((entry) => entry.replace(/(?<=^|: )\[[ xX]\] /, ""));
  const parts = [
    title ? `# Requirements: ${writeTitle(title)}` : "# Requirements",
    ...section("Goal", goal.length > 0 ? goal : title ? [title] : [], ""),
    ...section("Constraints", limits, "- "),
    ...section("Acceptance Criteria", criteria, "- "),
  ];
  return Buffer.from(`${parts.join("\n\n")}\n`);
}

const SUMMARY =
  /^(?:(?:\w+ )?(?:summary|overview|description|story|goals?)|context|background|motivation|problem(?: statement)?|tl;dr)$|^(?:概要|概述|背景)$/i;

/** From the section on its goal, or else its first summary, or else its opening. */
function goalIn(text: string): string[] {
  // A goal is often set off as a quotation.
  const unquoted = text.replace(/^ {0,3}> ?/gm, "");
  const [lines, parts] = [bareLines(unquoted), partsOf(unquoted)];
  const isGoal = (title: string): boolean => GOAL_TITLE.test(title.replace(/ (?:and|&|\/) .*/, ""));
  const headings = parts.filter(
    (part) => part.block.kind === "heading" && !part.isTitle && !part.headings.some((h) => isStep(h) || hasNumber(h)),
  );
  const under = (heading: Part | undefined): Part[] =>
    parts.filter((part) => heading && part.headings.includes(heading));
  const read = (chosen: Part[]): string[] => {
    const blocks = chosen.filter(({ block }) => !block.parent).map(({ block }) => lines.slice(block.start, block.end));
    return readPurpose(`## Goal\n\n${blocks.map((block) => block.join("\n")).join("\n\n")}`).goal;
  };
  const opening = read(parts.filter(({ block, headings }) => block.kind !== "heading" && headings.length === 0));
  const sources = [
    opening.filter((entry) => isGoal(labelOf(plainText(entry)))),
    read(under(headings.find((heading) => isGoal(titleOf(heading))))),
    read(parts.filter(({ words, headings }) => headings.length === 0 && SUMMARY.test(labelOf(words))).slice(0, 1)),
    read(under(headings.find((heading) => heading.headings.length === 0 && SUMMARY.test(titleOf(heading))))).slice(
      0,
      2,
    ),
    // `Status: done` and `For agents: …` are about the plan, not the work.
    opening
      .filter((entry) => !labelOf(plainText(entry)) && !forbids(entry) && !/\bliving document\b/i.test(entry))
      .slice(0, 1),
  ];
  return sources.find(({ length }) => length > 0) ?? [];
}
