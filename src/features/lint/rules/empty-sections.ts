import type { RootContent } from "mdast";
import { toString as textIn } from "mdast-util-to-string";
import { lineOf, type ReportFinding, rule, type Section, sectionsOf } from "./rule.js";

const GOAL =
  /^(?:goals?|objectives?|purpose|why|introduction|目的|目標|目标|简介|導入|はじめに|목표|ziele?|objetivos?|objectifs?|цел[ьи])$/i;
const CRITERIA =
  /^(?:acceptance (?:criteria|scenarios)|success criteria|受け?入れ?(?:基準|条件)|验收标准|驗收標準|인수 ?(?:기준|조건)|akzeptanzkriterien|abnahmekriterien|criterios de aceptación|critérios de aceitação|critères d.acceptation|критерии при[её]мки)$/i;

export const emptyGoal = rule("empty_goal", (tree, report, { name }) => {
  const fix = "say in a sentence or two what will be true when this is done";
  const found = reportEmpty(sectionsOf(tree), GOAL, report, fix);
  if (!found && name === "requirements.md" && tree.children.every(isBlank)) report(1, "it states no goal", fix);
});

export const emptyAcceptanceCriteria = rule("empty_acceptance_criteria", (tree, report) => {
  reportEmpty(sectionsOf(tree), CRITERIA, report, "list what a person or a command can check");
});

function reportEmpty(sections: readonly Section[], titles: RegExp, report: ReportFinding, fix: string): boolean {
  const empty = sections.filter(
    ({ title, content }) =>
      titles.test(title.replace(/^[^\p{L}]+|[(（].*|[:：]/gu, "").trim()) && content.every(isBlank),
  );
  for (const { heading, title } of empty) report(lineOf(heading), `"${title}" is empty`, fix);
  return empty.length > 0;
}

/** Headings, comments and empty bullets are a frame for text, not text. */
function isBlank(node: RootContent): boolean {
  if (node.type === "heading") return true;
  if (node.type === "image") return false;
  if (node.type === "html") return node.value.replace(/<!--[\s\S]*?(?:-->|$)/g, "").trim() === "";
  if ("children" in node) return node.children.every(isBlank);
  return /^[^\p{L}\p{N}]*(?:(?:none|n\/a|tbd|todo)\W*)?$/iu.test(textIn(node));
}
