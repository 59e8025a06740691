import matter from "gray-matter";
import { parseDocument } from "yaml";
import { errorMessage } from "../errors/errors.js";
import { splitLines, withLineFeeds } from "../text/lines.js";

export interface Frontmatter {
  /** Every scalar is a string, so that `1.10`, `12:30` and dates stay as they were written. */
  data: Record<string, unknown>;
  body: string;
  /** The line of the text, from 1, on which the body begins. */
  bodyLine: number;
}

const OPENING = /^---[ \t]*([A-Za-z][\w-]*)?\s*$/;

/** Splits off YAML frontmatter, and never executes any. A text without it has empty data. */
export function readFrontmatter(text: string): Frontmatter | { error: string } {
  const source = text.replace(/^\ufeff+/, "");
  const lines = splitLines(source);
  const opening = OPENING.exec(lines[0] ?? "");
  if (!opening) return { data: {}, body: source, bodyLine: 1 };
  const language = opening[1] ?? "yaml";
  if (!/^ya?ml$/i.test(language)) return { error: `the frontmatter is marked as ${language}, and only YAML is read` };

  // gray-matter alone would take an unclosed block as the whole file, and `----` as its end.
  const end = lines.findIndex((line, index) => index > 0 && line.startsWith("---"));
  if (end < 0) return { error: "the frontmatter has no closing --- line" };
  if (lines[end]?.trimEnd() !== "---") return { error: "the frontmatter must end with a line of exactly three dashes" };
  const yaml = withLineFeeds(lines.slice(1, end).join(""));

  try {
    // The fence is ours, so the text can't choose an engine. Options also turn the cache off.
    const { data } = matter(`---\n${yaml}---`, { engines: { yaml: parseYaml } });
    return { data, body: lines.slice(end + 1).join(""), bodyLine: end + 2 };
  } catch (error) {
    return { error: `the frontmatter is not valid: ${errorMessage(error).split("\n")[0]?.replace(/:$/, "")}` };
  }
}

function parseYaml(yaml: string): object {
  const document = parseDocument(yaml, { schema: "failsafe", logLevel: "error" });
  if (document.errors[0]) throw document.errors[0];
  const data: unknown = document.toJS() ?? {};
  if (typeof data !== "object" || Array.isArray(data)) throw new Error("it must be lines of key: value");
  return data as object;
}
