import type { Outcome } from "../../../base/errors/outcome.js";
import { clearInterrupted, markInterrupted } from "../../../store/workspace/session-marks.js";
import type { Workspace } from "../../../store/workspace/workspace.js";
import { specInHand, unrecordedSince } from "./unrecorded-work.js";

export interface SessionEnd {
  /** The spec that was left with overdue work, if any. */
  interrupted: string | null;
}

/** Leaves a breadcrumb for the next brief where a checkpoint was overdue. No committed file changes. */
export async function endSession(workspace: Workspace): Promise<Outcome<SessionEnd>> {
  const spec = await specInHand(workspace);
  if (spec && (await unrecordedSince(workspace, spec))) {
    await markInterrupted(workspace, spec);
    return { data: { interrupted: spec.id }, warnings: [] };
  }
  if (spec) clearInterrupted(workspace, spec);
  return { data: { interrupted: null }, warnings: [] };
}
