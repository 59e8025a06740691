import { SpecctlError } from "../../model/errors.js";
import { failureOf } from "../../model/steps.js";
import { plural, someOf } from "../../model/text.js";
import { jobsOf } from "../../workspace/jobs/read-jobs.js";
import type { Reading } from "../../workspace/read-spec.js";
import type { Workspace } from "../../workspace/workspace.js";

/** Refuses to archive a spec with a running job, whose result could then never be journalled. */
export function checkNoRunningJobs(workspace: Workspace, spec: Reading): void {
  const running = jobsOf(workspace, spec).filter(({ state }) => state === "running");
  const [first] = running;
  if (!first) return;
  const steps = someOf(running.map(({ step, elsewhere }) => (elsewhere ? `${step} on another machine` : step)));
  throw new SpecctlError(
    "job_running",
    `${spec.id} can't be archived: ${plural(running.length, "step is", "steps are")} running (${steps})`,
    failureOf(spec.id, first)?.fix ?? "",
  );
}
