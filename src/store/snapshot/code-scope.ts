import { fromRoot } from "../../system/files/paths.js";
import type { Scope } from "../../system/git/work-status.js";
import type { Workspace } from "../workspace/workspace.js";

/** The workspace's code: all but the specs folder and what the settings ignore. Null without git. */
export async function codeScope({ root, env, gitTop, specsDir, settings }: Workspace): Promise<Scope | null> {
  if (!gitTop) return null;
  const excluded = fromRoot(root, specsDir);
  const specs = `${excluded}/`;
  const isIgnored = await ignoreMatcher(settings.drift_ignore);
  return {
    root,
    env,
    settings,
    excluded,
    prefix: root === gitTop ? "" : `${fromRoot(gitTop, root)}/`,
    ignores: (path) => path.startsWith(specs) || isIgnored(path),
  };
}

/** By the rules of .gitignore. A leading `./`, `{a,b}` and `@(a|b)` mean nothing there, so they get their usual meaning. */
async function ignoreMatcher(patterns: readonly string[]): Promise<(path: string) => boolean> {
  if (patterns.length === 0) return () => false;
  const { default: ignore } = await import("ignore");
  const lines = patterns.flatMap(withoutBraces).map((pattern) => pattern.replace(/^(!?)\.\//, "$1/"));
  // A cloned journal can name any path, and the library would throw at one that leaves the root.
  const rules = ignore({ ignorecase: false, allowRelativePaths: true }).add(lines);
  return (path) => path !== "" && rules.ignores(path);
}

const BRACES = /(?<!\\)\{([^{}]*,[^{}]*)\}/;
const CHOICE = /(?<![?!*\\])[@+]?\(([^()|]*\|[^()]*)\)/g;
const MAX_ALTERNATIVES = 1000;

function withoutBraces(pattern: string): string[] {
  let forms = [pattern.replace(CHOICE, (_, choices: string) => `{${choices.replaceAll("|", ",")}}`)];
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
