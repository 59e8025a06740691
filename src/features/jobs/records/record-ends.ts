import { errorMessage, type Warning } from "../../../base/errors/errors.js";
import { shellWord } from "../../../base/text/text.js";
import { timestamp } from "../../../base/text/time.js";
import { inspectSpec, type PartialSpec } from "../../../store/read/read-spec.js";
import { requireFolder } from "../../../store/workspace/locate.js";
import type { Workspace } from "../../../store/workspace/workspace.js";
import { updateSpec } from "../../../store/write/commit.js";
import { endOf, runsIn, type StepDraft } from "../steps.js";
import { type KnownJob, readJobs } from "./read-jobs.js";

/** The events that this machine knows of and the journal lacks. */
export function unjournalled(
  workspace: Workspace,
  spec: PartialSpec,
  known = readJobs(workspace, spec).known,
): StepDraft[] {
  const runs = runsIn(spec.events);
  return known.flatMap(({ start, end, job }: KnownJob) => {
    if (job.state === "running") return [];
    const stored = runs.get(job.run);
    const lacksEnd = !stored?.end || (stored.end.state === "lost" && job.state !== "lost");
    return [
      ...(stored ? [] : [start]),
      ...(lacksEnd ? [end ?? endOf(start, timestamp(workspace.now()), { state: "lost", exit_code: null })] : []),
    ];
  });
}

/**
 * Journals results that their supervisors could not, and jobs that are lost. With none, it takes no lock.
 * A spec that can't be written gives a warning, since the results are safe where they are.
 */
export async function recordEnds(workspace: Workspace, id: string): Promise<Warning[]> {
  const spec = inspectSpec(workspace, requireFolder(workspace, id));
  if (spec.location === "archive" || unjournalled(workspace, spec).length === 0) return [];
  try {
    return (await updateSpec(workspace, id, (fresh) => ({ events: unjournalled(workspace, fresh) }))).warnings;
  } catch (error) {
    return [notJournalled(id, error)];
  }
}

export function notJournalled(id: string, error: unknown): Warning {
  const message = `a step's result is kept on this machine, but is not in the journal yet (${errorMessage(error)}); specctl jobs ${shellWord(id)} --wait or the next run adds it`;
  return { code: "step_not_journalled", message };
}
