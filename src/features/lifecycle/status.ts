import type { Outcome } from "../../base/errors/errors.js";
import { openSpec } from "../../store/read/choose-spec.js";
import { readingWarnings } from "../../store/read/reading-warnings.js";
import { type SpecInput, type SpecStatus, statusOf } from "../../store/read/summary.js";
import type { Workspace } from "../../store/workspace/workspace.js";

export async function status(workspace: Workspace, input: SpecInput = {}): Promise<Outcome<SpecStatus>> {
  const spec = await openSpec(workspace, input.id);
  return { data: statusOf(workspace, spec), warnings: readingWarnings(spec) };
}
