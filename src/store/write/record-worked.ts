import { join } from "node:path";
import { errorMessage, type Warning } from "../../base/errors/errors.js";
import { writeAtomically } from "../../system/files/write-file.js";
import { currentBranch, readWorked, WORKED_FOLDER, workedFileOf } from "../read/last-worked.js";
import { ensureLocal } from "../workspace/local.js";
import type { Workspace } from "../workspace/workspace.js";

const MOST_BRANCHES = 30;

/** Notes the spec as the one that a command without an id will mean. */
export async function recordWorked(workspace: Workspace, spec: string): Promise<Warning[]> {
  const branch = await currentBranch(workspace);
  const earlier = readWorked(workspace, workedFileOf(workspace));
  if (earlier[0]?.spec === spec && earlier[0].branch === branch) return [];
  const worked = [{ branch, spec }, ...earlier.filter((entry) => entry.branch !== branch)].slice(0, MOST_BRANCHES);
  try {
    await writeAtomically(
      workspace.root,
      join(ensureLocal(workspace, WORKED_FOLDER), workedFileOf(workspace)),
      `${JSON.stringify({ worked })}\n`,
    );
    return [];
  } catch (error) {
    const message = `the change is saved, but a command without an id may not choose ${spec}: ${errorMessage(error)}`;
    return [{ code: "choice_not_recorded", message }];
  }
}
