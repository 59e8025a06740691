import type { Outcome } from "../../base/errors/outcome.js";
import { chooseSpec } from "../../store/read/choose-spec.js";
import { readSpec } from "../../store/read/read-spec.js";
import { readingWarnings } from "../../store/read/reading-warnings.js";
import type { SpecStatus } from "../../store/read/summary.js";
import { type SpecInput, statusOf } from "../../store/read/summary.js";
import type { Workspace } from "../../store/workspace/workspace.js";

export async function status(workspace: Workspace, input: SpecInput = {}): Promise<Outcome<SpecStatus>> {
  const spec = readSpec(workspace, await chooseSpec(workspace, input.id));
  return { data: statusOf(workspace, spec), warnings: readingWarnings(spec) };
}
