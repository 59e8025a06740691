import { type Block, outline } from "../../../../base/markdown/outline.js";
import { plainText } from "../../../../spec/requirements/statements.js";

/** A block of a plan, with the words that it stands under. */
export interface Part {
  block: Block;
  /** Its text without markup, emoji and leading signs. */
  words: string;
  /** True for the heading of the whole plan. It says nothing of the parts, so it is not among their `headings`. */
  isTitle: boolean;
  /** The headings above it, outermost first. */
  headings: Part[];
  /** For an item: the line that leads in to its list, or the item that holds it. */
  leadIn: Part | undefined;
}

export function partsOf(text: string): Part[] {
  const { blocks } = outline(text);
  const title = titleAmong(blocks);
  const parts = new Map<Block, Part>();
  let headings: Part[] = [];
  let paragraph: Part | undefined;
  for (const block of blocks) {
    if (block.kind === "heading") headings = headings.filter((above) => above.block.level < block.level);
    const leadIn = block.parent ? parts.get(block.parent) : block.kind === "item" ? paragraph : undefined;
    const part = { block, words: wordsOf(block), isTitle: block === title, headings, leadIn };
    parts.set(block, part);
    if (block.kind === "heading" && !part.isTitle) headings = [...headings, part];
    if (block.kind !== "item" && !block.parent) paragraph = block.kind === "paragraph" ? part : undefined;
  }
  return [...parts.values()];
}

function wordsOf({ text }: Block): string {
  return plainText(text.slice(0, 600)).replace(/^[^\p{L}\p{N}]+/u, "");
}

/** A plan may be titled after the phase that it is for, but `# Step 1` beside `# Step 2` is no title. */
function titleAmong(blocks: readonly Block[]): Block | undefined {
  const [first, ...rest] = blocks.filter(({ kind }) => kind === "heading");
  if (!first) return undefined;
  const peers = rest.filter(({ level }) => level <= first.level);
  const isTitle =
    first.level === 1
      ? peers.length === 0 || !isStep({ words: wordsOf(first) })
      : peers.length === 0 && first === blocks[0] && wordsOf(first).split(" ").length > 2;
  return isTitle ? first : undefined;
}

const NUMBER = String.raw`\s*[#-]?\s*(?:\d|\b(?:[A-Z]|[IVX]+|one|two|three|four|five|six|seven|eight|nine|ten)\s*(?:[:.)–—-]|$)|[A-Z]\d|[一二三四五六七八九十])`;
const TASK = new RegExp(`^(?:(?:task|tarea|tarefa|tâche|aufgabe|задача|任务|タスク)${NUMBER}|T\\d+\\b)`, "i");
const STEP = new RegExp(
  `^(?:[\\d.]+\\s+)?(?:(?:step|phase|milestone|stage|part|slice|chunk|sprint|iteration|commit|PR|change|fix|paso|passo|fase|étape|schritt|шаг|этап|步骤|阶段|修复|修改|ステップ|フェーズ)${NUMBER}|第.{1,3}(?:步|阶段)|M\\d+\\b)`,
  "i",
);

/** `Task 2:`, whose steps are its details. */
export function isTask({ words }: Pick<Part, "words">): boolean {
  return TASK.test(words);
}

/** `Task 2:`, `Phase 1:`, `Step 3:` and their like. */
export function isStep({ words }: Pick<Part, "words">): boolean {
  return TASK.test(words) || STEP.test(words);
}

export function hasNumber({ words }: Part): boolean {
  return /^\d+(?:\.\d+)*[.):]?\s/.test(words);
}

/** A title without its number, its remark in brackets and its colon. */
export function titleOf({ words }: Part): string {
  const line = words.split("\n").at(-1) ?? "";
  return line.replace(/^[\d.)\s]+|\s*[(（].*|[^\p{L}\p{N}]+$/gu, "");
}

/** What a part stands under, nearest first: lead-ins, and then headings. */
export function above({ leadIn, headings }: Part): Part[] {
  return leadIn ? [leadIn, ...above(leadIn)] : headings.toReversed();
}
