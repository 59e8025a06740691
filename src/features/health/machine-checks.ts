import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { isForbidden, toFailure } from "../../base/errors/errors.js";
import { type Check, okCheck, warningCheck } from "../../base/errors/finding.js";
import { readRemote } from "../../store/claims/remote.js";
import { type ClaimsStore, localStore, sharedStore, unseenClaims } from "../../store/claims/stores.js";
import { codeScope } from "../../store/snapshot/code-scope.js";
import { notCompared } from "../../store/snapshot/file-changes.js";
import { listCode, readCode } from "../../store/snapshot/read-code.js";
import { crowdingWarnings } from "../../store/snapshot/snapshot.js";
import { hiddenSpecs } from "../../store/workspace/sparse.js";
import { ignoredFiles } from "../../store/workspace/uncommittable.js";
import { unfinishedFindings } from "../../store/workspace/unfinished-merge.js";
import type { Workspace } from "../../store/workspace/workspace.js";
import { lockFolder, lockKind, withLock } from "../../system/files/lock.js";
import { packagePath } from "../../system/files/package.js";
import { confine, fromRoot } from "../../system/files/paths.js";
import { discard } from "../../system/files/write-file.js";
import { blobIdsOf } from "../../system/git/tree.js";
import { endsWithCommand } from "../../system/process/namespace.js";

/** What works on this machine. Each is tried, since a sandbox can forbid what looks possible. */
export async function checkMachine(workspace: Workspace): Promise<Check[]> {
  const lock = await checkLock(workspace);
  return [
    lock,
    ...(await checkGit(workspace)),
    ...(lock.level === "ok" ? await checkClaims(workspace) : []),
    ...(endsWithCommand()
      ? [okCheck("sandbox", "all processes here end with their command, so give specctl run --wait, not --detach")]
      : []),
  ];
}

/** Takes a lock where the store has its own, or as near to that as exists, and leaves nothing behind. */
async function tryLocking({ base, folder }: ClaimsStore): Promise<void> {
  let parent = dirname(confine(base, lockFolder(folder, "")));
  while (!existsSync(parent)) parent = dirname(parent);
  const trial = join(parent, `.trial-${Math.random().toString(36).slice(2)}`);
  await withLock(trial, "a trial", () => {}).finally(() => discard(trial));
}

async function checkLock(workspace: Workspace): Promise<Check> {
  try {
    await tryLocking(localStore(workspace));
  } catch (error) {
    const { message, fix } = toFailure(error);
    return warningCheck("lock", `no spec can be changed here, and no task claimed: ${message}`, fix);
  }
  return lockKind() === "kernel"
    ? okCheck("lock", "the kernel lock is in use")
    : okCheck("lock", "the portable fallback lock is in use, since the native addon can't load here");
}

async function checkGit(workspace: Workspace): Promise<Check[]> {
  const scope = await codeScope(workspace);
  if (!scope) return [okCheck("git", "this is not a git repository, so resume compares key files and documents only")];
  try {
    const listing = listCode(scope);
    const { snapshot, unread } = readCode(scope, listing);
    // A clean tree has nothing to hash, and hashing is what hangs or fails.
    blobIdsOf(scope, [packagePath("package.json")]);
    const found = [
      unfinishedFindings(workspace, listing.status),
      ignoredFiles(workspace, [workspace.specsDir]) ?? [],
      (await hiddenSpecs(workspace)) ?? [],
      crowdingWarnings(snapshot),
      notCompared(unread, "git can't read that"),
    ];
    const warnings = found
      .flat()
      .map(({ code, message, fix }: Omit<Check, "level">) => warningCheck(code, message, fix));
    return [okCheck("git", "git works, so resume compares the code"), ...warnings];
  } catch (error) {
    const { message, fix } = toFailure(error);
    return [warningCheck("git", `resume can't compare the code: ${message}`, fix)];
  }
}

async function checkClaims(workspace: Workspace): Promise<Check[]> {
  const { root, localDir, settings } = workspace;
  const shared = sharedStore(workspace);
  const local = fromRoot(root, localDir);
  try {
    if (settings.claims_remote) {
      readRemote(workspace, settings.claims_remote, "trial");
      const message = `the git remote "${settings.claims_remote}" answers, so claims reach every clone that can push there`;
      return [okCheck("claims", message)];
    }
    if (!shared) return [okCheck("claims", `claims are kept in ${local}, and reach this folder only`)];
    const unseen = unseenClaims(workspace);
    if (unseen) return [warningCheck("claims", unseen.message, unseen.fix)];
    const message = (await mayLock(shared))
      ? "claims are kept in git's folder, and reach every worktree of this clone"
      : `git's folder is read-only here, so claims are kept in ${local}, and reach every worktree of this clone for as long as this one exists`;
    return [okCheck("claims", message)];
  } catch (error) {
    const { message, fix } = toFailure(error);
    return [warningCheck("claims", `no task can be claimed: ${message}`, fix)];
  }
}

async function mayLock(store: ClaimsStore): Promise<boolean> {
  try {
    await tryLocking(store);
    return true;
  } catch (error) {
    if (isForbidden(error)) return false;
    throw error;
  }
}
