import { DAY, MINUTE, timestamp } from "../../base/text/time.js";

/** Who works on a task. `place` tells apart agents that share a name but not a worktree. */
export interface Claimant {
  actor: string;
  place: string;
}

/** Which task a claim is on. Worktrees can give one id to different tasks, so its words decide. */
export interface ClaimedTask {
  task: string;
  /** The hashes of its text, oldest first. Claims of the first release have none. */
  words?: string[];
  /** The start of its text. */
  text?: string;
  /** Another task has the same words. */
  hasTwin?: boolean;
}

export interface Claim extends Claimant, ClaimedTask {
  expires_at: string;
  /** The task is done there, and waits to be merged. */
  finished?: boolean;
  /** The event that finished it. */
  event?: string;
}

const MERGE_WAIT = 7 * DAY;

export function isLive(claim: Claim, now: Date): boolean {
  return Date.parse(claim.expires_at) > now.getTime();
}

export function isHeldBy(claim: Claim, who: Claimant): boolean {
  return claim.actor === who.actor && claim.place === who.place;
}

export function lease({ task, words, text, hasTwin }: ClaimedTask, who: Claimant, now: Date, minutes: number): Claim {
  return { task, words, text, hasTwin, ...who, expires_at: timestamp(new Date(now.getTime() + minutes * MINUTE)) };
}

export function finishedClaim(task: ClaimedTask, who: Claimant, now: Date, event: string | undefined): Claim {
  return { ...lease(task, who, now, MERGE_WAIT / MINUTE), finished: true, event };
}

/** The claims that bind someone at `place`. Where a task was finished, tasks.md itself is the truth. */
export function bindingClaims(claims: readonly Claim[], place: string, now: Date): Claim[] {
  return claims.filter((claim) => isLive(claim, now) && !(claim.finished && claim.place === place));
}

/** What a store knows a claim by. */
export function claimKey({ task, words = [] }: ClaimedTask): string {
  return `${task} ${words[0] ?? ""}`;
}

export function describeClaim(claim: Claim): string {
  return claim.finished
    ? `finished by ${claim.actor} in another worktree, not merged yet`
    : `claimed by ${claim.actor} until ${claim.expires_at}`;
}
