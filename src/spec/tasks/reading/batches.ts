import type { Block } from "../../../base/markdown/outline.js";
import { foldCase, groupBy, unique, withoutEntities } from "../../../base/text/text.js";
import { LETTERS } from "../../requirements/statements.js";
import type { Batch } from "../../schema/shapes.js";
import { joinLines } from "../syntax.js";
import type { Answerer } from "./questions.js";

const PLAIN = /^batch\s+(.+)$/i;
const DECORATED = new RegExp(String.raw`^[^\d[${LETTERS}]{0,24}batch(?:\s*[:：#–—-]\s*|\s+|(?=\d))(.+)$`, "i");
/** `B1`, `2`, `A`. In `## Batch processing`, the word is not a name. */
const SHORT = new RegExp(String.raw`^(?:[${LETTERS}]{0,3}-?\d[\w.-]*?|[A-Z](?!\s+\w))(?=\.?$|[.,]?\s|[:：(])`);
const BEFORE_TITLE = /[:：–—]|\s[-(]/;

export function headingTitle(heading: Block): string {
  return withoutEntities(joinLines(heading.text));
}

/** `### Batch <anything>` always declares a batch. */
export function isPlainBatch(heading: Block): boolean {
  return heading.level === 3 && PLAIN.test(headingTitle(heading));
}

/** The id in a text such as `**Batch B1: Setup**`, where that is plainly one. */
export function shortBatchId(title: string): string | undefined {
  const name = DECORATED.exec(title.replace(/[*`]|__/g, ""))?.[1] ?? "";
  const id = SHORT.exec(name)?.[0];
  // `Batch 500 rows at a time`
  return id && (/\D.*\d/.test(id) || !/^\s+\p{L}/u.test(name.slice(id.length))) ? id : undefined;
}

/** The batch that each heading declares, if it does. */
export function declaredBatches(headings: readonly Block[], ask: Answerer): Map<Block, Batch> {
  const found = headings.flatMap((heading) => {
    const title = headingTitle(heading);
    const whole = heading.level === 3 ? PLAIN.exec(title)?.[1] : undefined;
    const short = shortBatchId(title) ?? (whole?.split(BEFORE_TITLE)[0]?.trim() || whole);
    return short ? { heading, title, short, whole: whole ?? short } : [];
  });
  const byShort = groupBy(
    found.filter(({ short, whole }) => short !== whole),
    ({ short }) => foldCase(short),
  );
  return new Map(
    found.map(({ heading, title, short, whole }) => {
      // In `Batch B1: reading` and `Batch B1: writing`, the titles tell the two apart.
      const isShared = byShort.get(foldCase(short))?.some((other) => other.whole !== whole);
      // Where the first words are no plain id, as in `Batch Phase 2: Enforce`, the title is a part of the name.
      const isShort = (): boolean =>
        shortBatchId(title) ? !ask({ about: "batch", text: whole }) : ask({ about: "batch", text: short });
      const id = short !== whole && !isShared && isShort() ? short : whole;
      const aliases = unique([short, whole, ...(isPlainBatch(heading) ? [] : [title])]).filter((name) => name !== id);
      return [heading, { id, line: heading.line + 1, ...(aliases.length > 0 && { aliases }) }];
    }),
  );
}
