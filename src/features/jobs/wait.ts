import { setImmediate as nextTurn } from "node:timers/promises";
import { type Outcome, SpecctlError } from "../../base/errors/errors.js";
import { someOf } from "../../base/text/text.js";
import type { Workspace } from "../../store/workspace/workspace.js";
import { sleep } from "../../system/process/environment.js";
import type { OutputListener } from "../../system/process/program.js";
import { findJobs, type JobList, type JobsInput, listJobs } from "./list.js";
import { readRecord } from "./records/job-record.js";
import { readLog } from "./records/log.js";
import { examine, type KnownJob } from "./records/read-jobs.js";
import { recordEnds } from "./records/record-ends.js";
import { checkTimeout } from "./request.js";
import { failureOf, isRunningHere } from "./steps.js";

export interface WaitInput extends JobsInput {
  /** The most seconds to wait. The jobs go on regardless. */
  timeout?: number;
  /** Ends the wait. */
  signal?: AbortSignal;
  /** Follows one job's log: that of `step`, of the only running job, or else of the latest. */
  onOutput?: OutputListener;
  /** Follow the log from its start, however long it is. */
  fromStart?: boolean;
}

export const POLL_MS = 100;

/** Waits for the jobs that run here. It fails unless every chosen step has then succeeded. */
export async function waitForJobs(workspace: Workspace, input: WaitInput = {}): Promise<Outcome<JobList>> {
  const { timeout = Number.POSITIVE_INFINITY, signal, onOutput } = input;
  checkTimeout(input.timeout);
  const deadline = performance.now() + timeout * 1000;
  const isOver = (): boolean => signal?.aborted || performance.now() >= deadline;
  const { id, known } = await findJobs(workspace, input);
  const followed = onOutput && jobToFollow(known);
  const log = followed?.job.log;
  const copyOutput =
    log && onOutput
      ? follower(workspace, log, input.fromStart ? 0 : recentOffset(workspace, log), onOutput, isOver)
      : undefined;

  let running = followed ? [followed] : known;
  for (;;) {
    // Looked at before the output is copied, so that a job's last words are not missed.
    running = running.filter((each) => stillRunning(workspace, id, each));
    await copyOutput?.();
    if (running.length === 0 || isOver()) break;
    await sleep(POLL_MS);
  }

  const recorded = await recordEnds(workspace, id);
  const { data, warnings } = await listJobs(workspace, { id, step: followed?.job.step ?? input.step });
  const worst = data.jobs.find(isRunningHere) ?? data.jobs.findLast(({ state }) => state !== "succeeded");
  return { data, warnings: [...warnings, ...recorded], failure: worst && failureOf(id, worst) };
}

/** The run as it is now, if it still runs here. Only its record is read, so polling is cheap with any journal. */
export function stillRunning(workspace: Workspace, id: string, { start, record }: KnownJob): KnownJob | undefined {
  const latest = readRecord(workspace, id, start.step) ?? record;
  const now = latest?.start.run === start.run ? examine(workspace, id, { start }, latest) : undefined;
  return now && isRunningHere(now.job) ? now : undefined;
}

function jobToFollow(known: readonly KnownJob[]): KnownJob | undefined {
  const running = known.filter(({ job }) => isRunningHere(job));
  if (running.length < 2) return running[0] ?? known.at(-1);
  const steps = someOf(running.map(({ job }) => job.step));
  throw new SpecctlError("ambiguous_step", `several steps are running: ${steps}`, "name one with --step");
}

/** A long log is joined near its end, at the start of a line. */
function recentOffset(workspace: Workspace, log: string): number {
  const { bytes, from } = readLog(workspace, log);
  if (from === 0) return 0;
  workspace.report(`Earlier output is in ${log}`);
  return from + bytes.indexOf("\n") + 1;
}

/** Each call passes on what the log has gained. */
function follower(
  workspace: Workspace,
  log: string,
  start: number,
  onOutput: OutputListener,
  isOver: () => boolean,
): () => Promise<void> {
  let offset = start;
  return async () => {
    do {
      const { bytes, from } = readLog(workspace, log, offset);
      offset = from + bytes.length;
      if (bytes.length === 0) return;
      onOutput(bytes, "stdout");
      await nextTurn();
    } while (!isOver());
  };
}
