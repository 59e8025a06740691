import { plainText } from "../../../../spec/requirements/statements.js";
import { above, type Part } from "./sections.js";

/* How far a step has come, where a plan says so in words or signs and not with a box. */

export type Mark = "x" | "-" | " ";

const STATUSES: [Mark, string][] = [
  ["x", "completed?|done|finished|shipped|implemented|已?完成|完了|[✅✔☑✓]"],
  ["-", "in[ _-]progress|started|wip|doing|进行中|[🔄🚧]"],
  [" ", "pending|to-?do|planned|not[ _]started|blocked|待开始|[⬜☐⏳]"],
];
// "Complete the form" and "✅ Approved" are no statuses; "✅ Done (May 2)" is one.
const STATUS_FORMS = STATUSES.map(([mark, words]): [Mark, RegExp] => [
  mark,
  new RegExp(`^[^\\p{L}\\p{N}]*(?:${words})[^\\p{L}\\p{N}]*?(?:$|[(（,.;–—-]|\\d{4}|\\b(?:on|in) .*\\d)`, "iu"),
]);

/** Undefined where the words are no status. */
export function markFor(status: string): Mark | undefined {
  return STATUS_FORMS.find(([, form]) => form.test(status))?.[0];
}

/** A status stands at either end of a title. In the middle, a sign is only talked about. */
const AT_AN_END =
  /^\p{So}|^\[[^\]]+\]|^[A-Z]+(?=:)|(?:\[[^\]]+\]|\([^)]+\)|\s[–—-]\s[^–—-]+|\p{So}[^\p{So}]*|\b(?:DONE|COMPLETED?))\W*$/gu;

function markInTitle({ block }: Part): Mark | undefined {
  const title = plainText(block.text.slice(0, 600)).split("\n")[0] ?? "";
  const signs = /\bnot (?:yet )?(?:done|complete)/i.test(title) ? ["pending"] : (title.match(AT_AN_END) ?? []);
  return signs.map(markFor).find(Boolean);
}

function markInStatusLine({ block }: Part): Mark | undefined {
  const status = /^\W{0,4}(?:status|状态)\s?[:：]\s*(.+)/im.exec(plainText(block.text))?.[1];
  return status === undefined ? undefined : (markFor(status) ?? " ");
}

/** Gives each step's mark: by what is said of it, or else by its criteria, or else by what is said of its section. */
export function progressIn(parts: readonly Part[], boxOf: (part: Part) => string | undefined): (step: Part) => Mark {
  // What is said under no heading is said of the whole plan, whose key is undefined.
  const stated = new Map<Part | undefined, Mark>();
  const met = new Map<Part, boolean>();
  for (const part of parts) {
    const [owner, mark] = [part.block.parent ? part.leadIn : part.headings.at(-1), markInStatusLine(part)];
    if (mark && !stated.has(owner)) stated.set(owner, mark);
    if (boxOf(part)) for (const each of above(part)) met.set(each, met.get(each) !== false && boxOf(part) === "x");
  }
  const own = (part: Part): Mark | undefined =>
    stated.get(part) ?? markInTitle(part) ?? (met.has(part) ? (met.get(part) ? "x" : " ") : undefined);
  const ofSection = (part: Part): Mark | undefined => stated.get(part) ?? markInTitle(part) ?? markFor(part.words);
  return (step) => {
    const section = above(step).map(ofSection).find(Boolean);
    const isListed = step.block.kind === "item" && above(step).some(({ words }) => markFor(words) === section);
    // A phase that has begun does not say which of its steps has, but a list headed "In progress" does.
    const inherited = section === "-" && !isListed ? " " : section;
    return own(step) ?? inherited ?? (stated.get(undefined) === "x" ? "x" : " ");
  };
}
