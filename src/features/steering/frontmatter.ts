import { isJsonObject, type JsonObject } from "../../base/json/parse.js";
import { readFrontmatter } from "../../base/markdown/frontmatter.js";
import { nameMissed, nameSpelled } from "../../base/text/spelling.js";
import { withPlainSpaces } from "../../base/text/text.js";

const INCLUSIONS = ["always", "fileMatch", "manual", "auto"];
const KEYS = ["inclusion", "fileMatchPattern", "name", "description"];
/** What the rules of Cursor, Copilot and Claude Code call the pattern, and shorter forms of Kiro's word. */
const PATTERN_KEYS = ["globs", "applyTo", "paths", "fileMatch", "filePattern", "pattern", "patterns"];

/** A steering document's frontmatter under the keys and choices of its schema, however its author spelled them. */
export function readSteeringFrontmatter(
  text: string,
): { data: JsonObject; body: string } | { error: string; fix: string } {
  const read = readFrontmatter(text.replace(/^---[\s\S]*?[\r\n]---/, asYaml));
  if ("error" in read)
    return { ...read, fix: "write key: value lines between two --- lines, and put a glob in quotes" };
  const data: JsonObject = {};
  // A key without a value says nothing; editors' templates leave such lines.
  const entries = Object.entries(read.data).filter(([, value]) => value !== "");
  for (const [written, value] of entries) {
    const key = keyMeant(written, value);
    if (!key || (key !== written && entries.some(([other]) => other === key))) continue;
    if (key in data)
      return { error: `${key} is given twice, in two spellings`, fix: `keep one, and write it as ${key}` };
    data[key] = key === "inclusion" ? (inclusionIn(value) ?? value) : value;
  }
  const isAlways = entries.some(([key, value]) => nameSpelled(["alwaysApply"], key) && /^true$/i.test(String(value)));
  if (data.fileMatchPattern && !isAlways) data.inclusion ??= "fileMatch";
  return { data, body: read.body };
}

function keyMeant(written: string, value: unknown): string | undefined {
  const known = nameSpelled(KEYS, written);
  if (known) return known;
  // Other keys are the author's own, so a near one counts only with a value that fits.
  if (inclusionIn(value) && /^(?:inclu|mode$)/i.test(written)) return "inclusion";
  if (nameMissed(["inclusion"], written) && !/^(?:ex|con)/i.test(written)) return "inclusion";
  const isPattern = nameSpelled(PATTERN_KEYS, written) || nameMissed(["fileMatchPattern"], written);
  if (isPattern && looksLikePaths(value)) return "fileMatchPattern";
  return nameMissed(["description"], written);
}

function inclusionIn(value: unknown): string | undefined {
  return typeof value === "string" ? nameSpelled(INCLUSIONS, value) : undefined;
}

function looksLikePaths(value: unknown): boolean {
  return !isJsonObject(value) && /[*/]|\.\w/.test(String(value));
}

/** People write a glob as a shell would take it. YAML reads a bare `*`, `{` or `!`, and `\[` between quotes, as its own. */
function asYaml(frontmatter: string): string {
  return withPlainSpaces(frontmatter)
    .replace(
      /^([\w-]+:[ \t]+|[ \t]*- +)((?:\*|!(?!!)|\{(?!.*: )).*?)(?=[ \t]+#|[ \t]*$)/gm,
      (_, key: string, glob: string) => `${key}'${glob.replaceAll("'", "''")}'`,
    )
    .replace(/"(?:[^"\\\r\n]|\\.)*"/g, (quoted) =>
      quoted.replace(/\\./g, (escaped) => (/[[\](){}*?!]/.test(escaped) ? `\\${escaped}` : escaped)),
    );
}
