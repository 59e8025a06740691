import { basename } from "node:path";
import { asWarning, type Failure, toFailure, type Warning } from "../../base/errors/errors.js";
import { someOf } from "../../base/text/text.js";
import { fromRoot, isWithin } from "../../system/files/paths.js";
import { records, tryGit } from "../../system/git/run-git.js";
import { JOURNAL } from "../read/read-spec.js";
import { hiddenSpecs } from "./sparse.js";
import type { Workspace } from "./workspace.js";

/** The files of specs and steering in these folders that git ignores, and that a clone would therefore lack. */
export function ignoredFiles(workspace: Workspace, folders: readonly string[]): Failure | undefined {
  const { root, gitTop, specsDir, localDir, steeringDir } = workspace;
  if (!gitTop) return undefined;
  const paths = [...folders, steeringDir, `${specsDir}/.gitattributes`].filter((path) => isWithin(root, path));
  const pathspecs = paths.map((path) => `:(literal)${fromRoot(root, path)}`);
  const local = `:(exclude,literal)${fromRoot(root, localDir)}`;
  const ignored = ["ls-files", "--others", "--ignored", "--exclude-standard", "-z"];
  const listing = tryGit(workspace, [...ignored, "--", ...pathspecs, local]);
  const isOurs = (name: string): boolean =>
    /^[^.].*\.md$/.test(name) || [JOURNAL, "meta.json", ".gitattributes"].includes(name);
  const files = records(listing ?? "").filter((file) => isOurs(basename(file)));
  const [first] = files;
  if (first === undefined) return undefined;
  const [, source, pattern] =
    /^(.*?:\d+):(.*)\t/.exec(tryGit(workspace, ["check-ignore", "--verbose", "--", first]) ?? "") ?? [];
  return {
    code: "ignored_by_git",
    message: `git ignores ${someOf(files, 3)}, so a clone will lack that`,
    fix: `${source ? `change the rule ${pattern} at ${source}` : "change the rule in .gitignore"}, or add the files with git add --force`,
  };
}

/** Why specs that were just made might not reach a commit. They are written by now, so this never throws. */
export async function uncommittableWarnings(workspace: Workspace, folders: readonly string[]): Promise<Warning[]> {
  try {
    return [ignoredFiles(workspace, folders) ?? [], (await hiddenSpecs(workspace)) ?? []].flat().map(asWarning);
  } catch (error) {
    return [asWarning(toFailure(error))];
  }
}
