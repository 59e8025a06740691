// All matching of paths against patterns. Each library loads only when there is a pattern for it.

type PathMatcher = (path: string) => boolean;

/** By the rules of editors' globs, as in steering: a path must match one pattern, and none that begins with `!`. */
export async function globMatcher(patterns: readonly string[]): Promise<PathMatcher> {
  const { default: picomatch } = await import("picomatch");
  const wanted = patterns.filter((pattern) => !isExclusion(pattern)).flatMap(globsMeant);
  const ignore = patterns.filter(isExclusion).flatMap((pattern) => globsMeant(pattern.slice(1)));
  return picomatch(wanted.length > 0 ? wanted : "**", { dot: true, ignore });
}

function isExclusion(pattern: string): boolean {
  return /^![^(]/.test(pattern);
}

/** Folders of web routes, which would be read as a group or a class: `(shop)`, `[...slug]`, `[[lang]]`, `[post-id]`. */
const ROUTE_NAME =
  /(?<![\\?*+@!])\([^()|\\]*\)|(?<!\\)(?:\[\[[\w.=-]+\]\]|\[(?:\.{3}[\w=-]+|[a-z]{2,}(?:[-=][a-z]{2,})+)\])/gi;

/** Braces are expanded here, since picomatch takes any `..` within them for a range. */
function globsMeant(pattern: string): string[] {
  const isWindowsPath = !pattern.includes("/") && /\\\w|\\\*\*/.test(pattern);
  const glob = isWindowsPath ? pattern.replaceAll("\\", "/") : pattern;
  return withoutBraces(glob.replace(/\{[^{}]*\}/g, (choices) => choices.replace(/, +/g, ",")))
    .filter((form) => form !== "")
    .map((form) => anchored(form).replace(ROUTE_NAME, (name) => name.replace(/[()[\]]/g, "\\$&")));
}

/** A glob without a slash applies at any depth, and one that ends in a slash covers the folder. */
function anchored(pattern: string): string {
  const glob = pattern.normalize("NFC").replace(/\/$/, "/**");
  return glob.includes("/") ? glob.replace(/^\.?\//, "") : `**/${glob}`;
}

/** By the rules of .gitignore. A leading `./`, `{a,b}` and `@(a|b)` mean nothing there, so they get their usual meaning. */
export async function ignoreMatcher(patterns: readonly string[]): Promise<PathMatcher> {
  if (patterns.length === 0) return () => false;
  const { default: ignore } = await import("ignore");
  const lines = patterns
    .map(choicesAsBraces)
    .flatMap(withoutBraces)
    .map((pattern) => pattern.replace(/^(!?)\.\//, "$1/"));
  // A cloned journal can name any path, and the library would throw at one that leaves the root.
  const rules = ignore({ ignorecase: false, allowRelativePaths: true }).add(lines);
  return (path) => path !== "" && rules.ignores(path);
}

const BRACES = /(?<!\\)\{([^{}]*,[^{}]*)\}/;
const CHOICE = /(?<![?!*\\])[@+]?\(([^()|]*\|[^()]*)\)/g;
const MAX_ALTERNATIVES = 1000;

function choicesAsBraces(pattern: string): string {
  return pattern.replace(CHOICE, (_, choices: string) => `{${choices.replaceAll("|", ",")}}`);
}

function withoutBraces(pattern: string): string[] {
  let forms = [pattern];
  while (forms.length <= MAX_ALTERNATIVES && forms.some((form) => BRACES.test(form))) {
    forms = forms.flatMap(
      (form) =>
        BRACES.exec(form)?.[1]
          ?.split(",")
          .map((choice) => form.replace(BRACES, () => choice)) ?? form,
    );
  }
  return forms;
}

/** A path as a part of one of git's patterns, in which it matches only itself. */
export function literalPattern(path: string): string {
  return path.replace(/[\\*?[\]]|^[!#]/g, "\\$&");
}
