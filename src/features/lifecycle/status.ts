import type { Outcome } from "../../base/errors/outcome.js";
import type { PhaseRecord } from "../../spec/journal/phases.js";
import type { SpecSummary } from "../../spec/schema/shapes.js";
import { chooseSpec } from "../../store/read/choose-spec.js";
import { type Reading, readSpec } from "../../store/read/read-spec.js";
import { readingWarnings } from "../../store/read/reading-warnings.js";
import { type Feature, featuresOf } from "../../store/read/related.js";
import { type SpecInput, summarise } from "../../store/read/summary.js";
import type { Workspace } from "../../store/workspace/workspace.js";

export interface SpecStatus extends SpecSummary {
  features: Feature[];
  phases: PhaseRecord[];
}

export async function status(workspace: Workspace, input: SpecInput = {}): Promise<Outcome<SpecStatus>> {
  const spec = readSpec(workspace, await chooseSpec(workspace, input.id));
  return { data: statusOf(workspace, spec), warnings: readingWarnings(spec) };
}

export function statusOf(workspace: Workspace, spec: Reading): SpecStatus {
  return { ...summarise(workspace, spec), features: featuresOf(workspace, spec), phases: spec.state.phases };
}
