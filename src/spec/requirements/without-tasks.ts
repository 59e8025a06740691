import { splitLines } from "../../base/text/lines.js";
import { readTasks } from "../tasks/read.js";

/** What a plan says besides its tasks and gates. Every line keeps its number. */
export function withoutTasks(plan: string): string {
  const [lines, { placements, gates, headings }] = [splitLines(plan), readTasks(plan)];
  const blocks = [...placements.values()].map(({ block }) => block);
  // A rule below the last task sets off closing words, which are for the whole plan.
  const last = blocks.at(-1)?.end ?? 0;
  const rule = lines.findIndex((line, index) => index >= last && /^(?:-{3,}|\*{3,})\s*$/.test(line));
  const spans = blocks.map(({ kind, level, start, end }) => {
    const next = kind === "heading" ? headings.find((each) => each.start > start && each.level <= level) : undefined;
    return {
      start,
      end: kind === "heading" ? Math.min(next?.start ?? lines.length, rule < 0 ? lines.length : rule) : end,
    };
  });
  for (const { start, end } of [...spans, ...gates.map(({ line }) => ({ start: line - 1, end: line }))])
    for (let line = start; line < end; line++) lines[line] = lines[line]?.replace(/[^\r\n]+/, "") ?? "";
  return lines.join("");
}
