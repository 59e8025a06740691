import { errorMessage, type Warning } from "../../base/errors/errors.js";
import { claimedTask, claimFinder } from "../../spec/identity/claimed-tasks.js";
import { type Claim, type Claimant, finishedClaim, isHeldBy, lease } from "../../spec/tasks/claims.js";
import type { Spec } from "../read/read-spec.js";
import type { Workspace } from "../workspace/workspace.js";
import { claimant } from "./claimant.js";
import { knownClaims } from "./stores.js";

export interface Settlement {
  /** Done here, so that other worktrees don't offer them before the merge. */
  finished?: readonly string[];
  released?: readonly string[];
  /** Leave a released task with whoever else holds it. */
  onlyOwn?: boolean;
  /** Extend the caller's other claims. */
  renew?: boolean;
}

/** Brings claims in line with a change that is already committed, so an error here is only a warning. */
export async function settleClaims(
  workspace: Workspace,
  spec: Spec,
  { finished = [], released = [], onlyOwn, renew }: Settlement,
): Promise<Warning[]> {
  const isMine = (claim: Claim, me: Claimant): boolean => !claim.finished && isHeldBy(claim, me);
  const holdsAny = (): boolean =>
    [...knownClaims(workspace, spec).values()].some((claim) => isMine(claim, claimant(workspace)));
  try {
    if (finished.length + released.length === 0 && !holdsAny()) return [];
    const { updateClaims } = await import("./update.js");
    const now = workspace.now();
    const taskOf = claimFinder(spec);
    const isOn = (ids: readonly string[], claim: Claim): boolean => ids.includes(taskOf(claim)?.id ?? "");
    const done = spec.tasks.tasks.filter(({ id }) => finished.includes(id)).map((task) => claimedTask(spec, task));
    await updateClaims(workspace, spec, (claims, me) => [
      ...claims
        .filter((claim) => !isOn(finished, claim) && !(isOn(released, claim) && (!onlyOwn || isMine(claim, me))))
        .map((claim) => (renew && isMine(claim, me) ? lease(claim, me, now, workspace.settings.claim_minutes) : claim)),
      ...done.map((task) => finishedClaim(task, me, now, spec.state.head.id)),
    ]);
    return [];
  } catch (error) {
    const message = `the change is saved, but the claims were not updated: ${errorMessage(error)}`;
    return [{ code: "claims_not_updated", message }];
  }
}
