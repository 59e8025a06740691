import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { type Outcome, usageError } from "../../base/errors/errors.js";
import { ensureLocal } from "../../store/workspace/local.js";
import type { Workspace } from "../../store/workspace/workspace.js";
import { packagePath } from "../../system/files/package.js";
import { confine } from "../../system/files/paths.js";
import { writeAtomically } from "../../system/files/write-file.js";

export interface ModeInput {
  name?: "weak-connection";
  /** Without it, the mode is only read. */
  setting?: "on" | "off";
}

export interface Mode {
  mode: "weak-connection";
  on: boolean;
  /** The path of the rules to follow while it is on. */
  rules: string;
}

export function rulesPath(): string {
  return packagePath("references", "weak-connection.md");
}

/** Reads or switches weak-connection mode, for every spec of this checkout. */
export async function mode(
  workspace: Workspace,
  { name = "weak-connection", setting }: ModeInput = {},
): Promise<Outcome<Mode>> {
  const fix = "specctl mode weak-connection on, or off";
  if (name !== "weak-connection") throw usageError(`there is no mode "${name}"`, fix);
  if (setting !== undefined && setting !== "on" && setting !== "off")
    throw usageError(`a mode is on or off, not "${setting}"`, fix);
  if (setting) await setWeakConnection(workspace, setting === "on");
  return { data: { mode: name, on: isWeakConnection(workspace), rules: rulesPath() }, warnings: [] };
}

// A connection belongs to one machine, so the mode is never committed.
const MARKER = "weak-connection";

export function isWeakConnection({ localDir }: Workspace): boolean {
  return existsSync(join(localDir, MARKER));
}

async function setWeakConnection(workspace: Workspace, on: boolean): Promise<void> {
  const { root, localDir } = workspace;
  if (!on) return rmSync(join(confine(root, localDir), MARKER), { force: true });
  const text = "Weak-connection mode is on while this file exists. To end it: specctl mode weak-connection off\n";
  await writeAtomically(root, join(ensureLocal(workspace), MARKER), text);
}
