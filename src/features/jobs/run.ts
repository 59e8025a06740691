import { type Outcome, usageError, type Warning } from "../../base/errors/errors.js";
import { someOf } from "../../base/text/text.js";
import { chooseSpec } from "../../store/read/choose-spec.js";
import type { SpecInput } from "../../store/read/summary.js";
import type { Workspace } from "../../store/workspace/workspace.js";
import { endsWithCommand } from "../../system/process/namespace.js";
import { isWeakConnection } from "./mode.js";
import { jobsOf } from "./records/read-jobs.js";
import { recordEnds } from "./records/record-ends.js";
import { type Attachment, checkedRequest, type StepRequest, type StepResult } from "./request.js";
import { isRunningHere } from "./steps.js";
import { detachStep } from "./supervisor/detach.js";
import { planStep, type StepPlan } from "./supervisor/plan.js";
import { superviseStep } from "./supervisor/supervise.js";
import { waitForJobs } from "./wait.js";

export interface RunStepInput extends SpecInput, Omit<StepRequest, "id">, Attachment {
  /** Return once it has started. Default: true in weak-connection mode, and with `wait`. */
  detach?: boolean;
  /** Detach, and then wait for the result. If the wait is cut short, the job goes on. */
  wait?: boolean;
}

/** Runs a command as a named step, unless that step has succeeded or is running. */
export async function runStep(workspace: Workspace, input: RunStepInput): Promise<Outcome<StepResult>> {
  const { detach, wait, signal, onOutput, stdin } = input;
  if (wait && detach === false) throw usageError("--wait is for a detached job", "leave out --wait or --foreground");
  const request = { ...checkedRequest(input), id: (await chooseSpec(workspace, input.id)).id };
  const detached = detach ?? (wait || isWeakConnection(workspace));
  // Planned before any lock too, so that a refusal leaves no trace and a skip costs no process.
  const plan = planStep(workspace, request, detached);
  if (!plan.settled && !detached) return superviseStep(workspace, request, { detached, signal, onOutput, stdin });

  const outcome = plan.settled ?? (await detachStep(workspace, request));
  if (plan.settled) outcome.warnings.push(...(await recordEnds(workspace, request.id)));
  else if (!detach && !wait) outcome.warnings.push(...overlapWarnings(workspace, plan, request.step));
  if (outcome.data.job.state !== "running") return outcome;
  const isDoomed = outcome.data.action === "started" && endsWithCommand();
  if (wait) return awaitStep(workspace, outcome, { signal, onOutput }, isDoomed);
  return isDoomed ? { ...outcome, warnings: [...outcome.warnings, doomedWarning(request.step)] } : outcome;
}

function doomedWarning(step: string): Warning {
  const message = `step ${step} will not outlive this command: it is in a sandbox whose processes all end with it, and will then be lost. Run it with --wait or --foreground, or start it outside the sandbox`;
  return { code: "job_ends_with_command", message };
}

/** A script written for the foreground loses its order once the mode detaches its steps. */
function overlapWarnings(workspace: Workspace, { spec }: StepPlan, step: string): Warning[] {
  const others = jobsOf(workspace, spec).filter((job) => isRunningHere(job) && job.step !== step);
  const message = `weak-connection mode detached this step, and it runs alongside ${someOf(others.map((job) => job.step))}; give each step --wait to keep them in order`;
  return others.length > 0 ? [{ code: "steps_overlap", message }] : [];
}

async function awaitStep(
  workspace: Workspace,
  { data: { id, action, job }, warnings }: Outcome<StepResult>,
  attachment: Attachment,
  isDoomed: boolean,
): Promise<Outcome<StepResult>> {
  const fromStart = action === "started";
  const fate = isDoomed
    ? "in a sandbox: it will not outlive this command"
    : "detached: it goes on if this wait is cut short";
  workspace.report(`${fromStart ? "Started" : "Joined"} step ${job.step} of ${id}, ${fate}`);
  const waited = await waitForJobs(workspace, { id, step: job.step, fromStart, ...attachment });
  return {
    data: { id, action, job: waited.data.jobs[0] ?? job },
    warnings: [...warnings, ...waited.warnings],
    failure: waited.failure,
  };
}
