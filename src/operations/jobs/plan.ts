import { SpecctlError } from "../../model/errors.js";
import type { Outcome } from "../../model/outcome.js";
import type { Warning } from "../../model/shapes.js";
import { commandLine, failureOf } from "../../model/steps.js";
import { clip } from "../../model/text.js";
import { checkCommand } from "../../system/find-program.js";
import { writable } from "../../workspace/commit.js";
import { compareCommand, storableFolder } from "../../workspace/jobs/command-forms.js";
import { type KnownJob, readJobs } from "../../workspace/jobs/read-jobs.js";
import { requireFolder } from "../../workspace/locate.js";
import { readSpec, type Spec } from "../../workspace/read-spec.js";
import type { Workspace } from "../../workspace/workspace.js";
import type { StepRequest, StepResult } from "./request.js";

export interface Plan {
  spec: Spec;
  previous: KnownJob | undefined;
  warnings: Warning[];
  /** The whole answer, when there is nothing to start. */
  settled?: Outcome<StepResult>;
}

/** Decides whether a step is to be started, and writes nothing. Only a caller that detaches may join a running job. */
export function planStep(workspace: Workspace, request: StepRequest, detached: boolean): Plan {
  const { id, step, command, again } = request;
  const spec = writable(readSpec(workspace, requireFolder(workspace, id)));
  const { known, warnings } = readJobs(workspace, spec);
  const previous = known.find(({ job }) => job.step === step);
  const plan = { spec, previous, warnings };
  if (previous) {
    const { job } = previous;
    const likeness = compareCommand(workspace, previous, command);
    const settle = (action: StepResult["action"]): Plan => ({
      ...plan,
      settled: { data: { id, action, job }, warnings },
    });
    if (job.state === "running") {
      if (detached && likeness === "same" && !again && !job.elsewhere) return settle("joined");
      throw alreadyRunning(id, previous, likeness === "changed");
    }
    if (likeness === "changed") {
      const message = `the command of step ${step} has changed since its last run (${job.state}), which was: ${shown(previous)}`;
      warnings.push({ code: "command_changed", message });
    } else if (job.state === "succeeded" && !again) {
      warnings.push(...doubtsAboutSkipping(workspace, previous, likeness === "alike"));
      return settle("skipped");
    } else if (job.state === "lost") {
      const message = `the last run of step ${step} was lost, and may have done some or all of its work`;
      warnings.push({ code: "step_was_lost", message });
    }
  }
  checkCommand(command, workspace.cwd, workspace.env);
  return plan;
}

function shown({ job }: KnownJob): string {
  return clip(commandLine(job.command), 400);
}

function alreadyRunning(id: string, known: KnownJob, changed: boolean): SpecctlError {
  const { job } = known;
  const where = job.elsewhere ? " on another machine or checkout" : "";
  const message = `step ${job.step} is already running${where}${changed ? `, with another command: ${shown(known)}` : ""}`;
  return new SpecctlError("step_running", message, failureOf(id, job)?.fix ?? "", { id, job });
}

function doubtsAboutSkipping(workspace: Workspace, { job }: KnownJob, onlyAlike: boolean): Warning[] {
  const doubts = [
    onlyAlike && "on another machine or checkout, so the hidden parts of its command can't be compared",
    job.folder !== storableFolder(workspace) && `in another folder (${job.folder})`,
  ];
  return doubts
    .filter(Boolean)
    .map((doubt) => ({ code: "skip_uncertain", message: `step ${job.step} ran ${doubt}; --again runs it regardless` }));
}
