import { usageError } from "../../model/errors.js";
import type { Outcome } from "../../model/outcome.js";
import { chooseSpec } from "../../workspace/choose-spec.js";
import { recordEnds } from "../../workspace/jobs/record-ends.js";
import { isWeakConnection } from "../../workspace/mode.js";
import type { Workspace } from "../../workspace/workspace.js";
import type { SpecInput } from "../summary.js";
import { detachStep } from "./detach.js";
import { planStep } from "./plan.js";
import { type Attachment, checkedRequest, type StepRequest, type StepResult } from "./request.js";
import { superviseStep } from "./supervise.js";
import { waitForJobs } from "./wait.js";

export interface RunStepInput extends SpecInput, Omit<StepRequest, "id">, Attachment {
  /** Return once it has started. Default: true in weak-connection mode, and with `wait`. */
  detach?: boolean;
  /** Detach, and then wait for the result. If the wait is cut short, the job goes on. */
  wait?: boolean;
}

/** Runs a command as a named step, unless that step has succeeded or is running. */
export async function runStep(workspace: Workspace, input: RunStepInput): Promise<Outcome<StepResult>> {
  const { wait, signal, onOutput, stdin } = input;
  if (wait && input.detach === false)
    throw usageError("--wait is for a detached job", "leave out --wait or --foreground");
  const request = { ...checkedRequest(input), id: (await chooseSpec(workspace, input.id)).id };
  const detached = input.detach ?? (wait || isWeakConnection(workspace));
  // Planned before any lock too, so that a refusal leaves no trace and a skip costs no process.
  const { settled } = planStep(workspace, request, detached);
  if (settled) settled.warnings.push(...(await recordEnds(workspace, request.id)));
  const outcome =
    settled ??
    (await (detached
      ? detachStep(workspace, request)
      : superviseStep(workspace, request, { detached, signal, onOutput, stdin })));
  if (!wait || outcome.data.action === "skipped" || outcome.failure) return outcome;

  const { id, step } = request;
  const verb = outcome.data.action === "joined" ? "Joined" : "Started";
  workspace.report(`${verb} step ${step}, detached: it goes on if this wait is cut short`);
  const { data, warnings, failure } = await waitForJobs(workspace, { id, step, signal, onOutput });
  return {
    data: { ...outcome.data, job: data.jobs[0] ?? outcome.data.job },
    warnings: [...outcome.warnings, ...warnings],
    failure,
  };
}
