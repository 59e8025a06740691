import { existsSync } from "node:fs";
import { hostname } from "node:os";
import { isAbsolute, resolve } from "node:path";
import { stripVTControlCharacters } from "node:util";
import type { Machine } from "../../base/masking/commands.js";
import { maskerFor } from "../../base/masking/credentials.js";
import { confine, fromRoot, isWithin, realPath } from "../../system/files/paths.js";
import type { Workspace } from "./workspace.js";

/** A program's output, fit to commit: no secrets, no colours, and no paths of this machine. */
export function storableOutput({ root, env }: Workspace, output: string): string {
  const home = env.HOME ?? env.USERPROFILE ?? "";
  const masked = maskerFor(env)(stripVTControlCharacters(output));
  const local = root.length > 1 ? masked.replaceAll(root, ".") : masked;
  return (home.length > 1 ? local.replaceAll(home, "~") : local).trimEnd();
}

/** A path that the caller typed, as it is stored. It is read from the current folder, unless only the root has it. */
export function storablePath({ root, cwd, specsDir }: Workspace, typed: string): string {
  const fromHere = resolve(cwd, typed);
  const fromTop = resolve(root, typed);
  const isMeantFromHere =
    isWithin(root, cwd) && (existsSync(fromHere) || !(existsSync(fromTop) || isWithin(specsDir, cwd)));
  const path = isMeantFromHere ? fromHere : fromTop;
  const real = confine(root, path);
  return fromRoot(root, isWithin(root, path) ? path : real) || ".";
}

/** Evidence that is an absolute path into the workspace becomes relative; any other text stays. */
export function storableEvidence({ root }: Workspace, evidence: string): string {
  const real = isAbsolute(evidence) && existsSync(evidence) ? realPath(evidence) : null;
  return real && real !== root && isWithin(root, real) ? fromRoot(root, real) : evidence;
}

export function machineOf({ root, env }: Workspace): Machine {
  const login = env.USER ?? env.LOGNAME ?? env.USERNAME ?? "";
  return { root, home: env.HOME ?? env.USERPROFILE ?? "", host: hostname(), login };
}
