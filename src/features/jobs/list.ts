import { type Outcome, SpecctlError, type Warning } from "../../base/errors/errors.js";
import { shellWord, someOf } from "../../base/text/text.js";
import type { Job } from "../../spec/schema/shapes.js";
import { chooseSpec } from "../../store/read/choose-spec.js";
import { findingWarning, inspectSpec, journalWarnings } from "../../store/read/read-spec.js";
import type { SpecInput } from "../../store/read/summary.js";
import type { Workspace } from "../../store/workspace/workspace.js";
import { lastLines } from "./records/log.js";
import { type KnownJob, readJobs } from "./records/read-jobs.js";

export interface JobsInput extends SpecInput {
  /** Only this step. */
  step?: string;
}

export interface JobList {
  id: string;
  jobs: Job[];
  /** With `step`: the end of its log, with credentials masked. */
  last_lines?: string[];
}

const LAST_LINES = 10;

/** Each step's latest run. It writes nothing, and works while the spec's documents are broken. */
export async function listJobs(workspace: Workspace, input: JobsInput = {}): Promise<Outcome<JobList>> {
  const { id, known, warnings } = await findJobs(workspace, input);
  const jobs = known.map(({ job }) => job);
  const last_lines = input.step === undefined ? undefined : lastLines(workspace, jobs[0]?.log ?? null, LAST_LINES);
  return { data: { id, jobs, last_lines }, warnings };
}

export async function findJobs(
  workspace: Workspace,
  { id, step }: JobsInput,
): Promise<{ id: string; known: KnownJob[]; warnings: Warning[] }> {
  const spec = inspectSpec(workspace, await chooseSpec(workspace, id));
  const { known, warnings } = readJobs(workspace, spec);
  const chosen = known.filter(({ job }) => step === undefined || job.step === step.normalize("NFC"));
  if (step !== undefined && chosen.length === 0) {
    const steps = someOf(known.map(({ job }) => job.step));
    throw new SpecctlError(
      "unknown_step",
      `${spec.id} has no step "${step}"${steps && `; it has ${steps}`}`,
      steps
        ? `specctl jobs ${shellWord(spec.id)}`
        : `start it with specctl run ${shellWord(spec.id)} --step NAME -- COMMAND`,
    );
  }
  return {
    id: spec.id,
    known: chosen,
    warnings: [...spec.readFindings.map(findingWarning), ...journalWarnings(spec), ...warnings],
  };
}
