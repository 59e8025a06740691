import { folderAt, LOCATIONS } from "../../store/workspace/locate.js";
import type { Workspace } from "../../store/workspace/workspace.js";
import { fromRoot } from "../../system/files/paths.js";
import { tryGit } from "../../system/git/run-git.js";

/** A spec's file as the two sides of the current or last merge found it. */
export function mergeBaseText(workspace: Workspace, id: string, name: string): string | null {
  const common = (a: string, b: string): string | undefined => tryGit(workspace, ["merge-base", a, b])?.trim();
  const unmerged = textAt(workspace, ":1", id, name);
  const commit = unmerged === null ? (common("HEAD", "MERGE_HEAD") ?? common("HEAD^1", "HEAD^2")) : undefined;
  return commit ? textAt(workspace, commit, id, name) : unmerged;
}

/** Readers of a spec's files on each side of the merge in progress, or else of the last commit if that is a merge. */
export function mergeSides(workspace: Workspace, id: string): ((name: string) => string | null)[] {
  const exists = (revision: string): boolean =>
    tryGit(workspace, ["rev-parse", "--verify", "--quiet", revision]) !== null;
  const pair = workspace.gitTop
    ? [
        ["HEAD", "MERGE_HEAD"],
        ["HEAD^1", "HEAD^2"],
      ].find(([, other = ""]) => exists(other))
    : undefined;
  return (pair ?? []).map((revision) => (name) => textAt(workspace, revision, id, name));
}

export function committedText(workspace: Workspace, id: string, name: string): string | null {
  return textAt(workspace, "HEAD", id, name);
}

function textAt(workspace: Workspace, revision: string, id: string, name: string): string | null {
  for (const location of workspace.gitTop ? LOCATIONS : []) {
    const path = fromRoot(workspace.root, folderAt(workspace, location, id).dir);
    const text = tryGit(workspace, ["cat-file", "blob", `${revision}:./${path}/${name}`]);
    if (text !== null) return text;
  }
  return null;
}
