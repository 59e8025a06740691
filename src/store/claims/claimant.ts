import { hostname } from "node:os";
import { join } from "node:path";
import { isForbidden } from "../../base/errors/errors.js";
import { fingerprint } from "../../base/text/text.js";
import type { Claim, Claimant } from "../../spec/tasks/claims.js";
import { fromRoot } from "../../system/files/paths.js";
import { readText } from "../../system/files/read-file.js";
import { writeAtomically } from "../../system/files/write-file.js";
import { gitDirectory } from "../../system/git/repository.js";
import type { Workspace } from "../workspace/workspace.js";

// A worktree's `place` is a random name in a file, so it stays the same when the host is renamed or the folder moved.

type PlaceFile = [base: string, path: string];

/** Git's folder comes first, since `git clean` empties specs/.local. */
function placeFiles({ root, gitTop, localDir }: Workspace): PlaceFile[] {
  const local: PlaceFile = [root, join(localDir, "place")];
  const own = gitTop && gitDirectory(gitTop);
  return own ? [[own, join(own, "specctl", `place-${fingerprint(fromRoot(gitTop, root))}`)], local] : [local];
}

function storedPlace(workspace: Workspace): string | undefined {
  return placeFiles(workspace)
    .map(([base, path]) => readText(base, path)?.text.trim())
    .find(Boolean);
}

/** The place of a worktree that has no name yet, and the one on claims from before there were names. */
function placeByPath({ root }: Workspace): string {
  return fingerprint(hostname() + root).slice(0, 10);
}

export function claimant(workspace: Workspace): Claimant {
  return { actor: workspace.actor, place: storedPlace(workspace) ?? placeByPath(workspace) };
}

/** The claims, with those that know this worktree by its path under its name. */
export function withOwnPlace(workspace: Workspace, claims: Claim[]): Claim[] {
  if (claims.length === 0) return claims;
  const former = placeByPath(workspace);
  return claims.map((claim) => (claim.place === former ? { ...claim, place: claimant(workspace).place } : claim));
}

/** Gives the worktree its name, in the best file that may be written. The caller holds the workspace's lock on claims. */
export async function namePlace(workspace: Workspace): Promise<void> {
  const name = storedPlace(workspace) ?? fingerprint(`${Math.random()} ${placeByPath(workspace)}`).slice(0, 10);
  const files = placeFiles(workspace);
  for (const file of files) {
    try {
      if (!readText(...file)?.text.trim()) await writeAtomically(...file, `${name}\n`);
      return;
    } catch (error) {
      if (!isForbidden(error) || file === files.at(-1)) throw error;
    }
  }
}
