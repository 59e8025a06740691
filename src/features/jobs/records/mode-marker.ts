import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { ensureLocal } from "../../../store/workspace/local.js";
import type { Workspace } from "../../../store/workspace/workspace.js";
import { confine } from "../../../system/files/paths.js";
import { writeAtomically } from "../../../system/files/write-file.js";

// A connection belongs to one machine, so the mode is never committed.
const MARKER = "weak-connection";

export function isWeakConnection({ localDir }: Workspace): boolean {
  return existsSync(join(localDir, MARKER));
}

export async function setWeakConnection(workspace: Workspace, on: boolean): Promise<void> {
  const { root, localDir } = workspace;
  if (!on) return rmSync(join(confine(root, localDir), MARKER), { force: true });
  const text = "Weak-connection mode is on while this file exists. To end it: specctl mode weak-connection off\n";
  await writeAtomically(root, join(ensureLocal(workspace), MARKER), text);
}
