import { splitLines } from "../../base/text/lines.js";
import { readTasks } from "../tasks/read.js";

/** What a plan says besides its tasks and gates. Every line keeps its number. */
export function withoutTasks(plan: string): string {
  const [lines, { placements, gates }] = [splitLines(plan), readTasks(plan)];
  const spans = [...placements.values()].flatMap(({ block, fields }) => [block, ...fields.map((field) => field.block)]);
  for (const { start, end } of [...spans, ...gates.map(({ line }) => ({ start: line - 1, end: line }))])
    for (let line = start; line < end; line++) lines[line] = lines[line]?.replace(/[^\r\n]+/, "") ?? "";
  return lines.join("");
}
