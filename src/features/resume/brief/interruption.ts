import { ago } from "../../../base/text/time.js";
import { isClosed } from "../../../spec/lifecycle/status.js";
import type { Reading } from "../../../store/read/read-spec.js";
import { interruptedAt } from "../../../store/workspace/session-marks.js";
import type { Workspace } from "../../../store/workspace/workspace.js";

/** A line for the brief, when a session ended with overdue work and no checkpoint has followed. */
export function interruptionLine(workspace: Workspace, spec: Reading): string | undefined {
  const at = isClosed(spec.state.status) ? null : interruptedAt(workspace, spec);
  if (at === null) return undefined;
  return `The last session was interrupted: it ended ${ago(at, workspace.now())} with work that no checkpoint records`;
}
