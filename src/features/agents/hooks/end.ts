import { clearInterrupted, markInterrupted } from "../../../store/workspace/session-marks.js";
import type { Workspace } from "../../../store/workspace/workspace.js";
import { specInHand, unrecordedSince } from "./unrecorded-work.js";

/** Leaves a mark for the next brief where a checkpoint was overdue. No committed file changes. */
export async function endSession(workspace: Workspace): Promise<void> {
  const spec = await specInHand(workspace);
  if (!spec) return;
  if (await unrecordedSince(workspace, spec)) await markInterrupted(workspace, spec);
  else clearInterrupted(workspace, spec);
}
