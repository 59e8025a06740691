import { groupBy, wordSet } from "../../../base/text/text.js";
import { readLabel } from "../syntax.js";

/*
 * A task's first word can have the shape of an id and be a name: `S3 bucket`, `UTF-8 names`. It is an id where it is
 * written as one, or where the file counts with it: `S1`, `S2`, `S3`.
 */

export interface Title {
  /** The word that has the shape of an id. */
  label: string | null;
  /** The text without that word, and with it. */
  rest: string;
  whole: string;
}

export function readTitle(whole: string): Title {
  const { label, rest } = readLabel(whole.replace(/^~~/, ""));
  if (label === null || !whole.startsWith("~~")) return { label, rest: label === null ? whole : rest, whole };
  return rest.startsWith("~~") ? { label: null, rest: whole, whole } : { label, rest: `~~${rest}`, whole };
}

const PLAIN_ID = /^(?:\d|t-?\d|task-|t-[a-z]+-)/i;
/** `e2e`, `i18n`, `B2B`. `T1a` is a part of T1. */
const ABBREVIATION = /^(?:[a-z]\d+[g-z]|[a-z]2[a-z])$/i;
/** Standards and products come in numbered versions, which can look like a count. */
const NAMES = wordSet(
  "aes arm base cve cwe ec ecma es esp gpt http ie ieee ios ipv iso jdk md mp oauth pep py rfc rsa sha tls ucs usb utf v wcag web win x",
);

const stemOf = (label: string): string => label.replace(/\d.*/, "").toLowerCase();
const numberOf = (label: string): number => Number(/\d+/.exec(label)?.[0]);

/** True for a label that is an id in any file. */
export function isPlainId({ label, whole }: Title): boolean {
  return label !== null && PLAIN_ID.test(label) && !whole.startsWith("~~");
}

/** Builds the test of whether a title's label is an id, among these titles. */
export function idTest(titles: readonly Title[]): (title: Title) => boolean {
  const doubtful = titles.filter(({ label }) => label !== null && !PLAIN_ID.test(label));
  const ids = new Set<Title>();
  for (const [stem, family] of groupBy(doubtful, ({ label }) => stemOf(label ?? ""))) {
    const numbers = new Set(family.map(({ label }) => numberOf(label ?? "")));
    const isName = NAMES.has(stem.replace(/-$/, ""));
    const isCount = isName
      ? [1, 2, 3].every((number) => numbers.has(number)) && !family.some(({ label }) => /^v\d/.test(label ?? ""))
      : [...numbers].some((number) => numbers.has(number + 1)) || (stem.endsWith("-") && numbers.size > 1);
    for (const title of family) {
      const label = title.label ?? "";
      const isMarked =
        /^\D+0\d|\d[-.]/.test(label) || !title.whole.startsWith(`${label} `) || / [-–—] /.test(lead(title));
      const beginsList = title === titles[0] && numberOf(label) <= 1;
      const isPart = numbers.has(numberOf(label) + 1) || numbers.has(numberOf(label) - 1);
      if (ABBREVIATION.test(label) && !(isCount && isPart && /\d[a-f]$/.test(label) && label !== "e2e")) continue;
      if (isCount || (!isName && (isMarked || beginsList))) ids.add(title);
    }
  }
  return (title) => title.label !== null && (PLAIN_ID.test(title.label) || ids.has(title));
}

function lead({ whole, rest }: Title): string {
  return whole.slice(0, whole.length - rest.length);
}
