import { type Block, outline } from "../../../../base/markdown/outline.js";
import { joinLines, readBox, readGate } from "../../../../spec/tasks/syntax.js";
import type { ListedBatch, ListedTask } from "../../reading/task-list.js";

type Step = Omit<ListedTask, "id">;

/** A heading's steps and gates, and the boxes that verify them. */
interface Stage {
  title: string;
  level: number;
  entries: (Step | { gate: string })[];
  boxes: Step[];
}

const MARKS: [signs: string, step: Omit<Step, "text">][] = [
  ["✅|✔|☑|:white_check_mark:|:heavy_check_mark:", { mark: "x" }],
  ["⬜|☐|◻|🔲|:white_large_square:", { mark: " " }],
  ["🔄|🚧|⏳|🟡|🟨", { mark: "-" }],
  ["⏭|⛔", { mark: " ", fields: { dropped: "skipped in the plan" } }],
];
const SIGN = `[*\`]{0,2}(${MARKS.map(([signs]) => signs).join("|")})\\ufe0f?`;
const LEADING = new RegExp(`^${SIGN}`, "u");
const TRAILING = new RegExp(`\\s${SIGN}[*\`]{0,2}(?: (?:done|completed?|not started|in progress))?$`, "iu");
const PHASE = /^[^\p{L}\p{N}]*(?:phase|stage|milestone|step)\s+\S/iu;

/** The steps of plans, by phase, as batches with ids that run on from one plan to the next. */
export function readPlans(texts: readonly string[]): ListedBatch[] {
  let count = 0;
  const titles = new Map<string, number>();
  return texts.flatMap(stagesOf).map(({ title, entries }) => {
    const nth = (titles.get(title) ?? 0) + 1;
    titles.set(title, nth);
    return {
      id: nth > 1 ? `${title} (${nth})` : title,
      entries: entries.map((entry) => ("gate" in entry ? entry : { ...entry, id: `T${++count}` })),
    };
  });
}

/** Reads `✅ Write it` or `Write it ✅`. */
export function readStep(text: string): Step | undefined {
  const line = joinLines(text);
  const match = LEADING.exec(line) ?? TRAILING.exec(line);
  const step = match && MARKS.find(([signs]) => signs.split("|").includes(match[1] ?? ""))?.[1];
  if (!step) return undefined;
  const rest = line.replace(match[0], "");
  // The emphasis or code span around the sign may close right after it, or only at the end of the step.
  const opening = match.index === 0 ? (/^[*`]*/.exec(line)?.[0] ?? "") : "";
  const own = rest.startsWith(opening) ? rest.slice(opening.length).trim() : opening + rest.trim();
  return { ...step, text: own };
}

function stagesOf(text: string): Stage[] {
  const stages: Stage[] = [{ title: "Plan", level: 0, entries: [], boxes: [] }];
  for (const block of outline(text).blocks) {
    const stage = stages.at(-1) as Stage;
    const isInPhase = PHASE.test(stage.title) && block.level > stage.level;
    if (block.kind === "heading" && !isInPhase)
      stages.push({ title: joinLines(block.text), level: block.level, entries: [], boxes: [] });
    else readInto(stage, block);
  }
  const settled = stages.map(settle);
  const hasSteps = ({ entries }: Stage): boolean => entries.some((entry) => "mark" in entry);
  // Where there are phases, a ✅ elsewhere marks a finding or an option, not a step.
  const phased = settled.some((stage) => PHASE.test(stage.title) && hasSteps(stage));
  const kept: Stage[] = [];
  for (const stage of settled) {
    if (hasSteps(stage) && (!phased || PHASE.test(stage.title))) kept.push(stage);
    else kept.at(-1)?.entries.push(...stage.entries.filter((entry) => "gate" in entry));
  }
  return kept;
}

function readInto({ entries, boxes }: Stage, block: Block): void {
  const lines = block.text.split("\n");
  const own = lines.filter((line) => readGate(line) === null).join("\n");
  const box = block.kind === "item" ? readBox(own) : null;
  if (box) boxes.push({ mark: box.mark === "x" || box.mark === "-" ? box.mark : " ", text: joinLines(box.rest) });
  else
    entries.push(...(block.kind === "paragraph" ? lines.map(readRow) : [readStep(own)]).flatMap((step) => step ?? []));
  entries.push(...lines.map(readGate).flatMap((gate) => (gate === null ? [] : { gate })));
}

/** `| **1** | Write it | ⬜ Not Started |` */
function readRow(line: string): Step | undefined {
  if (!line.trimStart().startsWith("|")) return undefined;
  const cells = line.split(/(?<!\\)\|/).map((cell) => cell.trim());
  const step = cells.map(readStep).find(Boolean);
  const text = cells.find((cell) => /\p{L}{2}/u.test(cell) && !readStep(cell));
  return step && { ...step, text: text ?? step.text };
}

/** Boxes say when a phase's last step is done. They are the steps only where there are no others. */
function settle(stage: Stage): Stage {
  const heading = readStep(stage.title);
  const title = heading?.text || stage.title;
  const last = stage.entries.findLast((entry) => "mark" in entry);
  if (!last) {
    const steps = stage.boxes.length > 0 ? stage.boxes : heading ? [heading] : [];
    const isChecklist = /verif|checklist|criteria/i.test(title) && !PHASE.test(title);
    return { ...stage, title, entries: [...(isChecklist ? [] : steps), ...stage.entries] };
  }
  const done_definition = stage.boxes.map(({ text }) => text).join("; ");
  const entries = stage.entries.map((entry) =>
    entry === last ? { ...last, fields: { ...last.fields, done_definition } } : entry,
  );
  return { ...stage, title, entries };
}
