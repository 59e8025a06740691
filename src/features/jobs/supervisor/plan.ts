import { type Outcome, SpecctlError, type Warning } from "../../../base/errors/errors.js";
import { clip, commandLine } from "../../../base/text/text.js";
import { readSpec, type Spec, writable } from "../../../store/read/read-spec.js";
import { requireFolder } from "../../../store/workspace/locate.js";
import type { Workspace } from "../../../store/workspace/workspace.js";
import { checkCommand } from "../../../system/process/find-program.js";
import { compareCommand, storableFolder } from "../records/command-forms.js";
import { type KnownJob, readJobs } from "../records/read-jobs.js";
import type { StepRequest, StepResult } from "../request.js";
import { failureOf } from "../steps.js";

export interface StepPlan {
  spec: Spec;
  previous: KnownJob | undefined;
  warnings: Warning[];
  /** The whole answer, when there is nothing to start. */
  settled?: Outcome<StepResult>;
}

/** Decides whether a step is to be started, and writes nothing. Only a caller that detaches may join a running job. */
export function planStep(workspace: Workspace, request: StepRequest, detached: boolean): StepPlan {
  const { id, step, command, again } = request;
  const spec = writable(readSpec(workspace, requireFolder(workspace, id)));
  const { known, warnings } = readJobs(workspace, spec);
  const previous = known.find(({ job }) => job.step === step);
  const plan = { spec, previous, warnings };
  if (previous) {
    const { job } = previous;
    const likeness = compareCommand(workspace, previous, command);
    const settle = (action: StepResult["action"]): StepPlan => ({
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
