import { ignoreMatcher } from "../../base/text/globs.js";
import { fromRoot } from "../../system/files/paths.js";
import type { Scope } from "../../system/git/work-status.js";
import { linkedPaths } from "../links/linked-list.js";
import type { Workspace } from "../workspace/workspace.js";

/** The workspace's code: all but the specs folder, linked documents and what the settings ignore. Null without git. */
export async function codeScope({ root, env, gitTop, specsDir, settings }: Workspace): Promise<Scope | null> {
  if (!gitTop) return null;
  const excluded = fromRoot(root, specsDir);
  const specs = `${excluded}/`;
  const isIgnored = await ignoreMatcher(settings.drift_ignore);
  const linked = linkedPaths({ root, specsDir });
  return {
    root,
    env,
    settings,
    excluded,
    prefix: root === gitTop ? "" : `${fromRoot(gitTop, root)}/`,
    ignores: (path) => path.startsWith(specs) || linked.has(path) || isIgnored(path),
  };
}
