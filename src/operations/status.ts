import type { Outcome } from "../model/outcome.js";
import type { PhaseRecord } from "../model/phases.js";
import type { SpecSummary } from "../model/shapes.js";
import { chooseSpec } from "../workspace/choose-spec.js";
import { type Reading, readSpec } from "../workspace/read-spec.js";
import type { Workspace } from "../workspace/workspace.js";
import { readingWarnings } from "./reading-warnings.js";
import { type Feature, featuresOf } from "./related.js";
import { type SpecInput, summarise } from "./summary.js";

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
