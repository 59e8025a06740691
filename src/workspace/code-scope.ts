import type { Scope } from "../system/git-tree.js";
import { fromRoot } from "./paths.js";
import type { Workspace } from "./workspace.js";

/** The workspace's code: all but the specs folder and what the settings ignore. Null without git. */
export async function codeScope({ root, env, gitTop, specsDir, settings }: Workspace): Promise<Scope | null> {
  if (!gitTop) return null;
  const excluded = fromRoot(root, specsDir);
  const specs = `${excluded}/`;
  const isIgnored = await globMatcher(settings.drift_ignore);
  return {
    root,
    env,
    excluded,
    prefix: root === gitTop ? "" : `${fromRoot(gitTop, root)}/`,
    ignores: (path) => path.startsWith(specs) || isIgnored(path),
  };
}

/** As in .gitignore, a pattern covers a folder's contents, and one without a slash applies at any depth. */
async function globMatcher(patterns: readonly string[]): Promise<(path: string) => boolean> {
  if (patterns.length === 0) return () => false;
  const { default: picomatch } = await import("picomatch");
  const globs = patterns.flatMap((pattern) => {
    const bare = pattern.replace(/\/$/, "");
    const glob = bare.includes("/") ? bare.replace(/^\.?\//, "") : `**/${bare}`;
    return [glob, `${glob}/**`];
  });
  const matches = picomatch(globs, { dot: true });
  return (path) => matches(path);
}
