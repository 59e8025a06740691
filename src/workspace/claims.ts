import { hostname } from "node:os";
import { join } from "node:path";
import { isJsonObject, parseJsonObject } from "../documents/json.js";
import { bindingClaims, type Claim, type Claimant } from "../model/claims.js";
import { fingerprint, fold } from "../model/text.js";
import { commonDirectory } from "../system/repository.js";
import { fromRoot } from "./paths.js";
import { readText } from "./read-file.js";
import type { Reading } from "./read-spec.js";
import type { Workspace } from "./workspace.js";

/** Where a spec's claims are kept: in git's common directory, so that all worktrees share them. */
export interface ClaimsHome {
  /** The folder that nothing may lead out of. */
  base: string;
  folder: string;
  key: string;
  file: string;
}

export function claimsHome({ root, gitTop, localDir }: Workspace, { id, state }: Reading): ClaimsHome {
  const common = gitTop && commonDirectory(gitTop);
  const folder = common ? join(common, "specctl") : localDir;
  // A later spec with the same id starts without claims.
  const key = fingerprint([gitTop ? fromRoot(gitTop, root) : "", fold(id), state.created_at].join("\0"));
  return { base: common || root, folder, key, file: join(folder, "claims", `${key}.json`) };
}

export function claimant({ actor, root }: Workspace): Claimant {
  return { actor, place: fingerprint(hostname() + root).slice(0, 10) };
}

/** Claims expire anyway, so what can't be read as one is none. */
export function parseClaims(text: string): Claim[] {
  const parsed = parseJsonObject(text);
  const claims: unknown[] = "value" in parsed && Array.isArray(parsed.value.claims) ? parsed.value.claims : [];
  return claims.filter(
    (claim): claim is Claim =>
      isJsonObject(claim) && ["task", "actor", "place", "expires_at"].every((key) => typeof claim[key] === "string"),
  );
}

export function storedClaims({ base, file }: ClaimsHome): Claim[] {
  const text = readText(base, file)?.text;
  return text ? parseClaims(text) : [];
}

/** The claims that bind this worktree, by task. With a remote, they are those last seen there. */
export function knownClaims(
  workspace: Workspace,
  spec: Reading,
  claims = storedClaims(claimsHome(workspace, spec)),
): Map<string, Claim> {
  return claims.length === 0 ? new Map() : bindingClaims(claims, claimant(workspace).place, workspace.now());
}
