import { existsSync } from "node:fs";
import { join } from "node:path";
import { asError, type Failure } from "../../base/errors/errors.js";
import { shellWord, unique } from "../../base/text/text.js";
import { fromRoot } from "../../system/files/paths.js";
import { maybeSparse } from "../../system/git/repository.js";
import type { Workspace } from "./workspace.js";

// A file that a sparse checkout leaves out looks absent. Writing one in its place would replace the committed one.

/** The committed files at or below these paths that a sparse checkout leaves out, from the root. */
export async function hiddenFiles(workspace: Workspace, paths: readonly string[]): Promise<string[]> {
  const { root, gitTop } = workspace;
  if (paths.length === 0 || !maybeSparse(gitTop)) return [];
  const { gitForPaths, records } = await import("../../system/git/run-git.js");
  const pathspecs = paths.map((path) => `:(literal,icase)${fromRoot(root, path)}`);
  return records(gitForPaths(workspace, ["ls-files", "-t", "-z"], pathspecs))
    .flatMap((record) => (record.startsWith("S ") ? record.slice(2) : []))
    .filter((path) => !existsSync(join(root, path)));
}

function hiddenFailure(what: string, folder: string): Failure {
  return {
    code: "sparse_checkout",
    message: `${what} is committed, but this sparse checkout leaves it out`,
    fix: `git sparse-checkout add ${shellWord(folder)}`,
  };
}

/** Refuses to write where a sparse checkout hides a file. */
export async function checkNotHidden(workspace: Workspace, paths: readonly string[]): Promise<void> {
  const [file] = await hiddenFiles(workspace, paths);
  if (file !== undefined) throw asError(hiddenFailure(file, file.replace(/\/[^/]*$/, "")));
}

/** Says so where a sparse checkout hides the spec with that id, or without one any active spec. */
export async function hiddenSpecs(workspace: Workspace, id?: string): Promise<Failure | undefined> {
  const { root, specsDir } = workspace;
  const folders = id === undefined ? ["active"] : ["active", "archive"].map((location) => join(location, id));
  const specs = fromRoot(root, specsDir);
  const paths = folders.map((folder) => join(specsDir, folder));
  const files = await hiddenFiles(workspace, paths);
  const ids = unique(files.flatMap((file) => /^\/\w+\/([^/]+)\//.exec(file.slice(specs.length))?.[1] ?? []));
  const what = `the spec ${ids[0]}${ids.length > 1 ? `, like ${ids.length - 1} more,` : ""}`;
  return ids.length > 0 ? hiddenFailure(what, specs) : undefined;
}

export async function checkNoHiddenSpec(workspace: Workspace, id?: string): Promise<void> {
  const hidden = await hiddenSpecs(workspace, id);
  if (hidden) throw asError(hidden);
}
