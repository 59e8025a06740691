import { readFrontmatter } from "../../../base/markdown/frontmatter.js";
import { withLineFeeds } from "../../../base/text/lines.js";
import { foldCase } from "../../../base/text/text.js";
import { readList } from "../../../spec/tasks/syntax.js";

/** A document's frontmatter, whichever way its keys and lists are spelled. */
export interface FrontmatterFields {
  body: string;
  /** Empty where the key is missing. */
  value(key: string): string;
  list(key: string): string[];
}

export function readFields(written: string): FrontmatterFields | { error: string } {
  // Frontmatter that went unseen would turn a finished task into an open one.
  const text = withLineFeeds(written).trimStart();
  const strict = readFrontmatter(text);
  const matter = "error" in strict ? readFrontmatter(quoteValues(text)) : strict;
  if ("error" in matter) return "error" in strict ? strict : matter;
  const data = new Map(Object.entries(matter.data).map(([key, value]) => [foldCase(key).replaceAll("_", "-"), value]));
  const strings = (key: string): string[] =>
    [data.get(key)].flat().flatMap((item) => (typeof item === "string" && !/^(?:null|~)$/.test(item) ? item : []));
  return {
    body: matter.body,
    value: (key) => strings(key).join(", ").trim(),
    list: (key) => strings(key).flatMap(readList),
  };
}

/** These tools write values such as `last_commit: fix: the parser` and `[@sara]` bare, which YAML does not allow. */
function quoteValues(text: string): string {
  const end = text.indexOf("\n---", 3);
  if (end < 0) return text;
  const quoted = text
    .slice(0, end)
    .replace(/^([\w-]+: +)([^\s"'[{|>].*)$/gm, (_, key: string, value: string) => key + JSON.stringify(value))
    .replace(/^[\w-]+: +\[.*\]|^ *- +@.*/gm, (list) => list.replace(/(?<=[[,] *|^ *- +)@[^,\]"]*/g, '"$&"'));
  return quoted + text.slice(end);
}
