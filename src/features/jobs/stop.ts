import { type Outcome, usageError } from "../../base/errors/errors.js";
import { checkValueSizes } from "../../base/errors/limits.js";
import { timestamp } from "../../base/text/time.js";
import { checkOverride, type Override } from "../../spec/lifecycle/status.js";
import type { Workspace } from "../../store/workspace/workspace.js";
import { updateSpec } from "../../store/write/commit.js";
import { sleep } from "../../system/process/environment.js";
import { GRACE_MS, stopFamily } from "../../system/process/family.js";
import { findJobs, type JobList, type JobsInput, listJobs } from "./list.js";
import { readRecord, requestStop, saveRecord, withdrawStop, withStepLock } from "./records/job-record.js";
import { elapsed, familyOf, type KnownJob } from "./records/read-jobs.js";
import { recordEnds } from "./records/record-ends.js";
import { endOf, failureOf, isRunningHere, maybeSupervised, runsIn } from "./steps.js";
import { POLL_MS, stillRunning } from "./wait.js";

/** `force` records a `step` that was started on another machine as lost. Nothing there is stopped. */
export interface StopInput extends JobsInput, Override {}

export interface StoppedJobs extends JobList {
  /** The steps that were running. */
  stopped: string[];
}

/** A supervisor needs one grace period for SIGTERM, and at most another for SIGKILL. */
const PATIENCE_MS = 2 * GRACE_MS + 2000;

/** Stops running jobs with all that they started. With none running it succeeds, so it is safe to repeat. */
export async function stopJobs(workspace: Workspace, input: StopInput = {}): Promise<Outcome<StoppedJobs>> {
  checkValueSizes(input);
  checkOverride(input);
  if (input.force && input.step === undefined) throw usageError("--force needs the step to give up", "add --step NAME");
  const { id, known } = await findJobs(workspace, input);
  const running = known.filter(({ job }) => job.state === "running");
  await Promise.all(
    known.map(async (each) => {
      if (isRunningHere(each.job)) await stopHere(workspace, id, each);
      else if (each.job.state === "running" && input.force) await giveUp(workspace, id, each, input.reason);
      else if (each.job.state === "lost" && each.record) await stopFamily(familyOf(each.record));
    }),
  );
  const recorded = await recordEnds(workspace, id);
  const { data, warnings } = await listJobs(workspace, { id, step: input.step });
  const survivor = data.jobs.find(
    ({ state, run }) => state === "running" && running.some(({ job }) => job.run === run),
  );
  const stopped = running
    .map(({ job }) => job.step)
    .filter((step) => data.jobs.some((job) => job.step === step && job.state !== "running"));
  return {
    data: { ...data, stopped },
    warnings: [...warnings, ...recorded],
    failure: survivor && failureOf(id, survivor),
  };
}

async function stopHere(workspace: Workspace, id: string, known: KnownJob): Promise<void> {
  await requestStop(workspace, id, known.start);
  const deadline = performance.now() + PATIENCE_MS;
  let now = stillRunning(workspace, id, known);
  while (now && maybeSupervised(now.job) && performance.now() < deadline) {
    await sleep(POLL_MS);
    now = stillRunning(workspace, id, known);
  }
  // Still running, so its supervisor is dead or stuck. One that is stuck finds the request when it wakes.
  if (now?.record) {
    await stopFamily(familyOf(now.record));
    // No signal from here may have reached it, and it must not be recorded as ended while it runs.
    if (!now.job.out_of_sight || !stillRunning(workspace, id, known)) await saveInterruption(workspace, id, now);
  }
  if (!now || !maybeSupervised(now.job)) withdrawStop(workspace, id, known.start);
}

/** Under the step's lock, so that it can't replace the record of a new run. */
function saveInterruption(workspace: Workspace, id: string, { start }: KnownJob): Promise<void> {
  return withStepLock(workspace, id, start.step, async () => {
    const record = readRecord(workspace, id, start.step);
    if (record?.start.run !== start.run || record.end) return;
    const now = workspace.now();
    const ending = { exit_code: null, attempts: record.attempts, duration_ms: elapsed(start, now) };
    await saveRecord(workspace, id, {
      ...record,
      end: endOf(start, timestamp(now), { state: "interrupted", ...ending }),
    });
  });
}

async function giveUp(workspace: Workspace, id: string, { start }: KnownJob, reason?: string): Promise<void> {
  await updateSpec(workspace, id, ({ events }) => {
    const stored = runsIn(events).get(start.run);
    const end = endOf(start, timestamp(workspace.now()), { state: "lost", exit_code: null, reason });
    return { events: stored?.end ? [] : stored ? [end] : [start, end] };
  });
}
