import { RULES, type Rule, type Setting } from "./rules.js";
import { matchesOf, type Span } from "./spans.js";
import { type Grade, gradeOf } from "./values.js";

const { raw } = String;
const QUOTED = raw`(?<=")(?!\s)[^"\n\0]{1,500}?(?=\\?")|(?<=')(?!\s)[^'\n\0]{1,500}(?=')`;
const RUN = raw`[^\s\0"'\x60,;|&<>\\]+`;
/** A comma or an `&` ends it only before another parameter or command. What ends a sentence is no part of it. */
const WORD = raw`${RUN}(?:[,&](?![\w-]{1,40}=)${RUN}){0,8}(?<![.:)}])`;
/** After `-c`, an argument is a script. */
const REST_OF_ARGUMENT = raw`(?<=\0[^\s\0]{0,120})(?<!\0-[a-z]{0,3}c\0[^\s\0]{0,120})[^\0]+`;

interface Matcher {
  hint: RegExp;
  /** Built at first use, since most runs of the program need none. */
  pattern?: RegExp;
  rule: Rule;
  least: Grade;
}

const tables = new Map<Setting, { hint: RegExp; matchers: Matcher[] }>();

function tableFor(setting: Setting): { hint: RegExp; matchers: Matcher[] } {
  const known = tables.get(setting);
  if (known) return known;
  const matchers = RULES.flatMap((rule) => {
    const least = rule[setting];
    return least === undefined ? [] : { hint: new RegExp(rule.hint, "i"), rule, least };
  });
  const table = { hint: new RegExp(matchers.map(({ rule }) => rule.hint).join("|"), "i"), matchers };
  tables.set(setting, table);
  return table;
}

/** Its groups are the lead and, where there is one, the quote that opens the value. */
function patternOf({ lead, value, endsArgument, matchCase }: Rule, setting: Setting): RegExp {
  const rest = setting === "step" && endsArgument ? `${REST_OF_ARGUMENT}|` : "";
  const after = value ?? raw`${rest}(\\?["'])?(?:${QUOTED}|${WORD})`;
  return new RegExp(`(${lead})(?:${after})`, matchCase ? "g" : "gi");
}

/** The values that the rules of one setting find. They may overlap. */
export function scan(text: string, setting: Setting): Span[] {
  const { hint, matchers } = tableFor(setting);
  const spans: Span[] = [];
  if (!hint.test(text)) return spans;
  for (const matcher of matchers) {
    if (!matcher.hint.test(text)) continue;
    const { rule, least } = matcher;
    matcher.pattern ??= patternOf(rule, setting);
    for (const { 0: whole, 1: lead = "", 2: quote = "", index } of matchesOf(text, matcher.pattern)) {
      const [start, end] = [index + lead.length + quote.length, index + whole.length];
      const grade = (rule.grade ?? gradeOf)(text.slice(start, end), lead, text.slice(end, end + 100));
      if (grade >= least) spans.push({ start, end });
    }
  }
  return spans;
}
