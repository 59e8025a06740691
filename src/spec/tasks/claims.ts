import { DAY, MINUTE, timestamp } from "../../base/text/time.js";

/** Who works on a task. `place` tells apart agents that share a name but not a worktree. */
export interface Claimant {
  actor: string;
  place: string;
}

export interface Claim extends Claimant {
  task: string;
  expires_at: string;
  /** The task is done there, and waits to be merged. */
  finished?: boolean;
}

const MERGE_WAIT = 7 * DAY;

export function isLive(claim: Claim, now: Date): boolean {
  return Date.parse(claim.expires_at) > now.getTime();
}

export function isHeldBy(claim: Claim, who: Claimant): boolean {
  return claim.actor === who.actor && claim.place === who.place;
}

export function lease(task: string, who: Claimant, now: Date, minutes: number): Claim {
  return { task, ...who, expires_at: timestamp(new Date(now.getTime() + minutes * MINUTE)) };
}

export function finishedClaim(task: string, who: Claimant, now: Date): Claim {
  return { ...lease(task, who, now, MERGE_WAIT / MINUTE), finished: true };
}

/** The claims that bind someone at `place`. Where a task was finished, tasks.md itself is the truth. */
export function bindingClaims(claims: readonly Claim[], place: string, now: Date): Map<string, Claim> {
  const binding = claims.filter((claim) => isLive(claim, now) && !(claim.finished && claim.place === place));
  return new Map(binding.map((claim) => [claim.task, claim]));
}

export function describeClaim(claim: Claim): string {
  return claim.finished
    ? `finished by ${claim.actor} in another worktree, not merged yet`
    : `claimed by ${claim.actor} until ${claim.expires_at}`;
}
