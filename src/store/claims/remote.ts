import { errorMessage, SpecctlError } from "../../base/errors/errors.js";
import { maskCredentials } from "../../base/masking/credentials.js";
import type { Claim } from "../../spec/tasks/claims.js";
import { readRemoteValue, swapRemoteValue } from "../../system/git/remote-value.js";
import { sleep } from "../../system/process/environment.js";
import type { Workspace } from "../workspace/workspace.js";
import { parseClaims } from "./stores.js";

const MAX_SWAPS = 40;
const MAX_REFUSED_PUSHES = 6;

/** Changes the claims on a git remote in one step, and returns what they then are. */
export async function swapOnRemote(
  workspace: Workspace,
  remote: string,
  key: string,
  change: (claims: Claim[]) => Claim[],
): Promise<Claim[]> {
  for (let attempt = 0, refusals = 0; attempt < MAX_SWAPS; attempt++) {
    const { id, claims: before } = readRemote(workspace, remote, key);
    const claims = change(before);
    if (JSON.stringify(claims) === JSON.stringify(before)) return claims;
    try {
      // The nonce keeps two clones from making the same commit, when both would seem to have won.
      if (swapRemoteValue(workspace, remote, refOf(key), id, JSON.stringify({ claims, nonce: Math.random() })))
        return claims;
    } catch (error) {
      // A push also fails while another holds the remote's own lock on the ref.
      if (++refusals === MAX_REFUSED_PUSHES) throw unreachable(remote, error);
    }
    await sleep(Math.random() * 100);
  }
  throw unreachable(remote, "other clones kept getting there first");
}

export function readRemote(workspace: Workspace, remote: string, key: string): { id: string; claims: Claim[] } {
  try {
    const { id, text } = readRemoteValue(workspace, remote, refOf(key));
    return { id, claims: parseClaims(text) };
  } catch (error) {
    throw unreachable(remote, error);
  }
}

function refOf(key: string): string {
  return `refs/specctl/claims/${key}`;
}

function unreachable(remote: string, error: unknown): SpecctlError {
  const message = `the claims on git remote "${remote}" can't be reached: ${maskCredentials(errorMessage(error))}`;
  return new SpecctlError(
    "remote_unreachable",
    message,
    "check the connection, which a sandbox may forbid, and your right to push; or take claims_remote out of specctl.json",
  );
}
