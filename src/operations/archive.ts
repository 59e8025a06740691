import { SpecctlError } from "../model/errors.js";
import { checkOverride, type Override, obstaclesToArchive, passGuard } from "../model/lifecycle.js";
import { checkValueSizes } from "../model/limits.js";
import type { Outcome } from "../model/outcome.js";
import type { SpecSummary } from "../model/shapes.js";
import { recordEnds } from "../workspace/jobs/record-ends.js";
import { moveSpec } from "../workspace/move.js";
import type { Workspace } from "../workspace/workspace.js";
import { checkNoRunningJobs } from "./jobs/guard.js";
import { hiddenWorkWarnings } from "./reading-warnings.js";
import { unfinishedFeatures } from "./related.js";
import { summarise } from "./summary.js";

export interface ArchiveInput extends Override {
  id: string;
}

export async function archive(workspace: Workspace, input: ArchiveInput): Promise<Outcome<SpecSummary>> {
  checkValueSizes(input);
  checkOverride(input);
  // Once archived, the journal can no longer take the results that only this machine knows.
  const late = await recordEnds(workspace, input.id);
  const { spec, warnings } = await moveSpec(workspace, input.id, "archive", (spec) => {
    if (spec.location === "archive")
      throw new SpecctlError("archived", `${spec.id} is already archived`, "specctl list --all");
    checkNoRunningJobs(workspace, spec);
    const prospect = { blockers: spec.state.blockers, unfinishedFeatures: unfinishedFeatures(workspace, spec) };
    const forced = passGuard(spec.id, "archived", obstaclesToArchive(spec, spec.events, prospect), input) || undefined;
    return { event: "archive", closes: spec.events.length, reason: input.reason, forced };
  });
  return { data: summarise(workspace, spec), warnings: [...late, ...warnings, ...hiddenWorkWarnings(spec)] };
}
