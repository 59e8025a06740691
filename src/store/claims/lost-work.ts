import { dirname, join } from "node:path";
import { orElse } from "../../base/errors/errors.js";
import type { Claim } from "../../spec/tasks/claims.js";
import { fromRoot } from "../../system/files/paths.js";
import { commonDirectory, worktreesOf } from "../../system/git/repository.js";
import { git } from "../../system/git/run-git.js";
import { JOURNAL, journalText, type PartialSpec } from "../read/read-spec.js";
import { folderAt, LOCATIONS } from "../workspace/locate.js";
import type { Workspace } from "../workspace/workspace.js";

/**
 * Builds a check for work that was finished elsewhere and will never be merged: no worktree of this clone has its
 * event any more, and no branch. It runs git only once the worktrees have been searched in vain.
 */
export function lostWorkCheck(workspace: Workspace, spec: PartialSpec): (claim: Claim) => boolean {
  const { gitTop, settings } = workspace;
  let journals: string[] | null | undefined;
  return ({ finished, event }) => {
    // Another clone's worktrees and branches can't be seen from here.
    if (!finished || typeof event !== "string" || !gitTop || settings.claims_remote) return false;
    const paths = LOCATIONS.map((location) => join(folderAt(workspace, location, spec.id).dir, JOURNAL));
    const fromTop = paths.map((path) => fromRoot(gitTop, path));
    if (journals === undefined) journals = journalsInWorktrees(gitTop, fromTop);
    if (journals === null || journals.some((journal) => journal.includes(event))) return false;
    return orElse(false, () => !isOnABranch({ ...workspace, root: gitTop }, fromTop, event));
  };
}

/** Null where a worktree can't be found, and so may have been moved. */
function journalsInWorktrees(gitTop: string, paths: readonly string[]): string[] | null {
  const common = commonDirectory(gitTop);
  const { tops, missing } = common ? worktreesOf(common) : { tops: [], missing: [gitTop] };
  if (missing.length > 0) return null;
  return orElse(null, () => tops.flatMap((top) => paths.map((path) => journalText(top, dirname(join(top, path))))));
}

function isOnABranch(site: Workspace, paths: readonly string[], event: string): boolean {
  const literal = paths.map((path) => `:(literal)${path}`);
  return (
    git(site, ["log", "--all", "--max-count=1", "--format=%H", `-S${event}`, "--no-textconv", "--", ...literal]) !== ""
  );
}
