import { bareLines } from "../../base/text/lines.js";
import { meansNone } from "../../base/text/none.js";
import { isPlaceholder } from "../tasks/syntax.js";
import { withoutMarker } from "./marker.js";

const COMMENT = /^[ \t]*<!--(?:(?!<!--)[\s\S])*?-->/gm;

/** With `keepLeadIns`, the items under one that ends in a colon each begin with it: alone, they can mean the opposite. */
export function readItems(body: string, keepLeadIns = false): string[] {
  const items: string[] = [];
  const depths: number[] = [];
  let continues = false;
  for (const raw of bareLines(body.replace(COMMENT, ""))) {
    const line = raw.trim();
    const bullet = /^(?:[-*+]|\d{1,9}[.)])(?:\s+|$)/.exec(line)?.[0];
    if (line === "" || /^([-*_])(?:\s*\1){2,}$/.test(line)) {
      continues = false;
      continue;
    }
    // A formatter may wrap a line before `#12`.
    const isHeading = /^#+(?:\s|$)/.test(line);
    if (continues && bullet === undefined && !isHeading) items[items.length - 1] += `\n${line}`;
    else depths[items.push(line.slice(bullet?.length ?? 0)) - 1] = bullet ? raw.search(/\S/) : -1;
    continues = !isHeading;
  }
  return (keepLeadIns ? withLeadIns(items, depths) : items).filter((item) => item !== "");
}

function withLeadIns(items: readonly string[], depths: readonly number[]): string[] {
  let leads: { text: string; depth: number }[] = [];
  return items.flatMap((item, index) => {
    const [depth = 0, next = -1] = [depths[index], depths[index + 1]];
    leads = leads.filter((lead) => lead.depth < depth);
    if (next <= depth || !/[:：][*_]*$/.test(item) || item.length > 200)
      return [...leads.map(({ text }) => text), item].join(" ");
    leads.push({ text: item, depth });
    return [];
  });
}

export function isEmptyItem(item: string): boolean {
  const value = item.replace(/^(failure|cause|correction):/i, "");
  return isPlaceholder(value) || meansNone(value);
}

/** The lines of the comments among these, which outlive whatever replaces the text around them. */
export function commentsIn(lines: readonly string[]): string[] {
  return (withoutMarker(lines.join("")).match(COMMENT) ?? []).flatMap((comment) => bareLines(comment));
}
