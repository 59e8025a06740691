import { orElse } from "../errors/errors.js";
import { trimmedLines, withLineFeeds } from "../text/lines.js";
import { fingerprint, withoutFormatting } from "../text/text.js";
import { blockTokens } from "./block-tokens.js";
import { FRONTMATTER } from "./outline.js";

/** A paragraph, heading, table, comment or block of code. */
export interface Passage {
  /** 0-based lines: its first, and the first after it. */
  start: number;
  end: number;
  /** What Prettier and markdownlint leave of it. */
  words: string;
}

/** A hash of a document that formatting, the kind of bullet and the numbers of a list don't change. */
export function wordsHash(text: string): string {
  const words = passagesOf(text).map((passage) => passage.words);
  return fingerprint(words.join(" "));
}

export function passagesOf(text: string): Passage[] {
  const source = withLineFeeds(text).normalize("NFC").replace(/\n?$/, "\n");
  const matter = FRONTMATTER.exec(source)?.[0] ?? "";
  const skipped = matter.replace(/[^\n]+/g, "");
  const tokens = orElse(undefined, () => blockTokens(skipped + source.slice(matter.length)));
  if (!tokens) return [{ start: 0, end: Number.POSITIVE_INFINITY, words: source }];
  const lines = trimmedLines(source);
  const labels = new Set(source.toLowerCase().match(/\[[^[\]\n]+\](?!:)/g));
  const passages = tokens.map(({ type, content, info, map }, index) => {
    const [start = 0, end = 0] = map ?? [];
    const isHeading = tokens[index - 1]?.type === "heading_open";
    // A narrow wrap can leave `=` alone on a line, where it underlines the words before it.
    if (isHeading && lines[end] === "=") return { start, end: end + 1, words: inlineWords(`${content} =`) };
    const words = type === "fence" ? codeWords(content, info) : proseWords(content, isHeading, labels);
    return { start, end, words };
  });
  return [{ start: 0, end: skipped.length, words: codeWords(matter, "yaml") }, ...passages].filter(
    ({ words }) => words,
  );
}

const DEFINITION = /^(\[[^[\]^]+\]):\s+\S+(?:\s+["'(].*["')])?$/gm;
const TABLE_RULE = /^(?=.*\|)[|: ]*-[-|: ]*$/;
/** markdownlint takes this off a heading, which it also makes of `#Title`. */
const HEADING_END = /[\s#.,;:!。，；：！]{1,20}$/;

/** `labels` are those that links use: markdownlint deletes the definition of any other. */
function proseWords(content: string, isHeading: boolean, labels: ReadonlySet<string>): string {
  if (content === "") return "";
  const kept = content.replace(DEFINITION, (line, label: string) =>
    labels.has(label.toLowerCase()) ? line.replace(/["'()<>]/g, "") : "",
  );
  const lines = trimmedLines(kept);
  const rule = lines.findIndex((line) => TABLE_RULE.test(line));
  const prose = (rule < 1 ? lines : lines.slice(0, rule - 1)).join(" ");
  const rows = rule < 1 ? [] : lines.slice(rule - 1).filter((line) => !TABLE_RULE.test(line));
  const cells = rows.map((row) =>
    row
      .replace(/^\|/, "")
      .split(/(?<!\\)\|/)
      .map(inlineWords)
      .join("|"),
  );
  const words = inlineWords(isHeading || /^#\D.*$/.test(kept) ? prose.replace(HEADING_END, "") : prose);
  return [words, ...cells.map((row) => row.replace(/\|{1,50}$/, ""))].filter(Boolean).join(" ");
}

function inlineWords(text: string): string {
  const words = withoutFormatting(text)
    .replace(/^\[X\]/, "[x]")
    .replace(/(?<!\S)#+ ?/g, "")
    .replace(/\]\(#[^()]{1,200}\)/g, (target) => target.toLowerCase());
  // In code, what looks like emphasis or an escape is a part of the name.
  const signs = (text.match(/`[^`]+`/g) ?? []).join("").replace(/[^*_\\]/g, "");
  return words + signs;
}

/** Prettier formats code in these languages, and changes its spacing, quotes, separators and parentheses. */
const FORMATTED =
  /^(?:[cm]?[jt]sx?|javascript|typescript|json[c5l]?|ya?ml|[sp]?css|less|graphql|gql|html|vue|mdx?|markdown)\b/i;

function codeWords(code: string, language: string): string {
  if (/^(?:md|markdown)\b/i.test(language) && !/^ *(?:```|~~~)(?:md|markdown)/im.test(code))
    return passagesOf(code)
      .map(({ words }) => words)
      .join(" ");
  if (FORMATTED.test(language)) {
    const isYaml = /^ya?ml/i.test(language);
    // In YAML, a key's indent says what it belongs to.
    const nested = isYaml ? code.replace(/^ +(?=[\w-]+:(?:\s|$))/gm, ">") : code;
    return nested
      .replace(/(?<![\w."'])(?:\d+\.\d*|\.\d+)(?![\d."'])/g, (number) => (isYaml ? number : String(Number(number))))
      .replace(/#[\da-f]{3,8}\b|\b0x[\da-f]+/gi, (hex) => hex.toLowerCase())
      .replace(/\{["'] ["']\}|\\(?=["'])|[\s"';,()]/g, "")
      .replace(/([=:<])\|/g, "$1");
  }
  // Only the direction of each indent counts, since markdownlint makes one space of a tab. It also takes off prompts.
  const lines = code.split("\n").filter((line) => line.trim() !== "");
  const step = (line: string, index: number): number =>
    Math.sign(line.search(/\S/) - (lines[index - 1] ?? line).search(/\S/));
  return lines
    .map(
      (line, index) =>
        `${step(line, index)} ${line
          .trim()
          .replace(/^\$\s+/, "")
          .replace(/\s+/g, " ")}`,
    )
    .join(" ");
}
