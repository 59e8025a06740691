import { isForbidden, SpecctlError } from "../../base/errors/errors.js";
import { claimedTask, claimFinder } from "../../spec/identity/claimed-tasks.js";
import type { Task } from "../../spec/schema/shapes.js";
import { type Claim, type Claimant, claimKey, isLive, lease } from "../../spec/tasks/claims.js";
import { lockFolder, withLock } from "../../system/files/lock.js";
import { confine } from "../../system/files/paths.js";
import { writeAtomically } from "../../system/files/write-file.js";
import { sleep } from "../../system/process/environment.js";
import type { PartialSpec, Spec } from "../read/read-spec.js";
import { withLocalLock } from "../workspace/local.js";
import type { Workspace } from "../workspace/workspace.js";
import { claimant, namePlace, withOwnPlace } from "./claimant.js";
import { readRemote, swapOnRemote } from "./remote.js";
import {
  type ClaimsStore,
  claimsFile,
  claimsKey,
  claimsStores,
  latestClaims,
  localStore,
  plainClaim,
  readStore,
  type StoredClaim,
  sharedStore,
  storedClaims,
} from "./stores.js";

const MAX_ATTEMPTS = 40;
const RELEASED = "1970-01-01T00:00:00Z";

/** The claims as they are now, from the remote where the settings name one. */
export function currentClaims(workspace: Workspace, spec: PartialSpec): Claim[] {
  const remote = workspace.settings.claims_remote;
  if (!remote) return storedClaims(workspace, spec);
  return withOwnPlace(workspace, readRemote(workspace, remote, claimsKey(workspace, spec)).claims);
}

/** Changes the live claims in one step. `change` refuses by throwing, and is asked again when another got there first. */
export function updateClaims(
  workspace: Workspace,
  spec: PartialSpec,
  change: (claims: Claim[], me: Claimant) => Claim[],
): Promise<void> {
  return updateStored(workspace, claimsKey(workspace, spec), workspace.settings.claims_remote, change);
}

/** As `updateClaims`, for any list in the stores. */
export function updateStored(
  workspace: Workspace,
  key: string,
  remote: string | null | undefined,
  change: (claims: Claim[], me: Claimant) => Claim[],
): Promise<void> {
  const changeLive = (claims: Claim[]): Claim[] => {
    const live = claims.filter((claim) => isLive(claim, workspace.now()));
    return change(withOwnPlace(workspace, live), claimant(workspace));
  };
  // This lock is all that a sandbox and the world outside it have in common, so both take it.
  return withLocalLock(workspace, "claims/of this workspace", async () => {
    await namePlace(workspace);
    await inWritableStore(workspace, `claims/${key}`, async (store) => {
      const onRemote = remote ? await swapOnRemote(workspace, remote, key, changeLive) : undefined;
      await changeStore(workspace, store, key, onRemote ? () => onRemote : changeLive);
    });
  });
}

/** The claims, with a new lease on a task in place of any that it had. */
export function withLease(
  workspace: Workspace,
  spec: Spec,
  claims: readonly Claim[],
  task: Task,
  me: Claimant,
): Claim[] {
  const taskOf = claimFinder(spec);
  const taken = lease(claimedTask(spec, task), me, workspace.now(), workspace.settings.claim_minutes);
  return [...claims.filter((claim) => taskOf(claim) !== task), taken];
}

/** Gives `work` the shared store, under its lock of that name; or the local one where that is forbidden. */
async function inWritableStore<Result>(
  workspace: Workspace,
  name: string,
  work: (store: ClaimsStore) => Promise<Result>,
): Promise<Result> {
  const shared = sharedStore(workspace);
  let isLocked = false;
  try {
    if (shared) {
      return await withLock(confine(shared.base, lockFolder(shared.folder, name)), "the list of claims", () => {
        isLocked = true;
        return work(shared);
      });
    }
  } catch (error) {
    if (isLocked || !isForbidden(error)) throw error;
  }
  return work(localStore(workspace));
}

/**
 * Sandboxes in two worktrees share no lock. So each writer looks again after writing, and takes its change back
 * if another store has the same task meanwhile. Of two that overlap, at least one sees the other.
 */
async function changeStore(
  workspace: Workspace,
  store: ClaimsStore,
  key: string,
  change: (claims: Claim[]) => Claim[],
): Promise<void> {
  const stores = claimsStores(workspace);
  const others = stores.filter(({ folder }) => folder !== store.folder);
  const own = readStore(store, key);
  const save = (claims: StoredClaim[]): Promise<void> =>
    writeAtomically(store.base, claimsFile(store, key), JSON.stringify({ claims }));
  for (let attempt = 1; attempt <= MAX_ATTEMPTS; attempt++) {
    const before = latestClaims(stores, key);
    const entries = entriesFor(before, change([...before.values()].map(plainClaim)), workspace.now());
    // Releases and finished work are taken over from the other stores, so that they outlast a worktree.
    const lasting = [...before.values()].filter(({ finished, expires_at }) => finished || expires_at === RELEASED);
    const claims = [...new Map([...own, ...lasting, ...entries].map((claim) => [claimKey(claim), claim])).values()];
    if (JSON.stringify(claims) === JSON.stringify(own)) return;
    await save(claims);
    const rivals = latestClaims(others, key);
    if (entries.every((entry) => (rivals.get(claimKey(entry))?.revision ?? 0) < (entry.revision ?? 0))) return;
    await save(own);
    await sleep(Math.random() * 20 * attempt);
  }
  throw new SpecctlError("locked", "other worktrees kept changing the same claims", "try again");
}

/** The entries that turn the claims `before` into those `after`. */
function entriesFor(before: ReadonlyMap<string, StoredClaim>, after: readonly Claim[], now: Date): StoredClaim[] {
  const kept = new Set(after.map(claimKey));
  const released = [...before.values()]
    .filter((claim) => isLive(claim, now) && !kept.has(claimKey(claim)))
    .map((claim) => ({ ...claim, expires_at: RELEASED }));
  const changed = after.filter((claim) => {
    const stored = before.get(claimKey(claim));
    return !stored || JSON.stringify(plainClaim(stored)) !== JSON.stringify(claim);
  });
  return [...released, ...changed].map((claim) => ({
    ...claim,
    revision: (before.get(claimKey(claim))?.revision ?? 0) + 1,
  }));
}
