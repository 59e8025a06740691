import { type Claim, isLive } from "../model/claims.js";
import { errorMessage, SpecctlError } from "../model/errors.js";
import { maskCredentials } from "../model/privacy.js";
import { sleep } from "../system/environment.js";
import { readRemoteValue, swapRemoteValue } from "../system/git-refs.js";
import { type ClaimsHome, claimsHome, parseClaims, storedClaims } from "./claims.js";
import { ensureLocal } from "./local.js";
import { lockFolder, withLock } from "./lock.js";
import { confine } from "./paths.js";
import type { Reading } from "./read-spec.js";
import type { Workspace } from "./workspace.js";
import { writeAtomically } from "./write-file.js";

const MAX_SWAPS = 40;
const MAX_REFUSED_PUSHES = 6;

/** The claims as they are now, from the remote where the settings name one. */
export function currentClaims(workspace: Workspace, spec: Reading): Claim[] {
  const home = claimsHome(workspace, spec);
  const remote = workspace.settings.claims_remote;
  return remote ? readRemote(workspace, remote, refOf(home)).claims : storedClaims(home);
}

/** Changes the live claims in one step. `change` refuses by throwing, and is asked again when another clone got there first. */
export function updateClaims(workspace: Workspace, spec: Reading, change: (claims: Claim[]) => Claim[]): Promise<void> {
  const home = claimsHome(workspace, spec);
  if (home.folder === workspace.localDir) ensureLocal(workspace);
  const changeLive = (claims: Claim[]): Claim[] => change(claims.filter((claim) => isLive(claim, workspace.now())));
  return withLock(
    confine(home.base, lockFolder(home.folder, `claims/${home.key}`)),
    `the claims of ${spec.id}`,
    async () => {
      const remote = workspace.settings.claims_remote;
      const claims = remote
        ? await swapOnRemote(workspace, remote, refOf(home), changeLive)
        : changeLive(storedClaims(home));
      await writeAtomically(home.base, home.file, JSON.stringify({ claims }));
    },
  );
}

async function swapOnRemote(
  workspace: Workspace,
  remote: string,
  ref: string,
  change: (claims: Claim[]) => Claim[],
): Promise<Claim[]> {
  for (let attempt = 0, refusals = 0; attempt < MAX_SWAPS; attempt++) {
    const { id, claims: before } = readRemote(workspace, remote, ref);
    const claims = change(before);
    if (JSON.stringify(claims) === JSON.stringify(before)) return claims;
    try {
      // The nonce keeps two clones from making the same commit, when both would seem to have won.
      if (swapRemoteValue(workspace, remote, ref, id, JSON.stringify({ claims, nonce: Math.random() }))) return claims;
    } catch (error) {
      // A push also fails while another holds the remote's own lock on the ref.
      if (++refusals === MAX_REFUSED_PUSHES) throw unreachable(remote, error);
    }
    await sleep(Math.random() * 100);
  }
  throw unreachable(remote, "other clones kept getting there first");
}

function readRemote(workspace: Workspace, remote: string, ref: string): { id: string; claims: Claim[] } {
  try {
    const { id, text } = readRemoteValue(workspace, remote, ref);
    return { id, claims: parseClaims(text) };
  } catch (error) {
    throw unreachable(remote, error);
  }
}

function refOf({ key }: ClaimsHome): string {
  return `refs/specctl/claims/${key}`;
}

function unreachable(remote: string, error: unknown): SpecctlError {
  const message = `the claims on git remote "${remote}" can't be reached: ${maskCredentials(errorMessage(error))}`;
  return new SpecctlError(
    "remote_unreachable",
    message,
    "check the connection and your right to push, or take claims_remote out of specctl.json",
  );
}
