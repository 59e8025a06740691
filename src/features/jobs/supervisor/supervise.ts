import { closeSync, existsSync } from "node:fs";
import { errorCode, type Outcome, type Warning } from "../../../base/errors/errors.js";
import { clip, commandLine } from "../../../base/text/text.js";
import { MINUTE, timestamp } from "../../../base/text/time.js";
import type { Workspace } from "../../../store/workspace/workspace.js";
import { updateSpec } from "../../../store/write/commit.js";
import { sleep } from "../../../system/process/environment.js";
import { withdrawStop } from "../records/job-record.js";
import { examine, type KnownJob } from "../records/read-jobs.js";
import { notJournalled, unjournalled } from "../records/record-ends.js";
import { whileShowingLife } from "../records/sign-of-life.js";
import type { Attachment, StepRequest, StepResult } from "../request.js";
import { endOf, failureOf } from "../steps.js";
import { Attempts } from "./attempts.js";
import { beginStep } from "./begin.js";

export interface Supervision extends Attachment {
  detached: boolean;
  /** Hears once the start is in the journal and the program is running. */
  onStart?: (outcome: Outcome<StepResult>) => void;
}

/** How long to keep trying a spec that can't be written, as during a merge. Someone waits for the foreground. */
const PATIENCE_MS = { detached: 10 * MINUTE, foreground: 3000 };
const RETRY_MS = 500;

/** Runs a step as a child of this process, from its start event to its end event. */
export async function superviseStep(
  workspace: Workspace,
  request: StepRequest,
  supervision: Supervision,
): Promise<Outcome<StepResult>> {
  const { id, step } = request;
  const begun = await beginStep(workspace, request, supervision.detached);
  if ("data" in begun) return begun;

  const { start, command } = begun.record;
  const changed = begun.warnings.some(({ code }) => code === "command_changed");
  workspace.report(
    `Running step ${step} of ${id}${changed ? ", with a changed command" : ""}: ${clip(commandLine(command), 400)}`,
  );
  const attempts = new Attempts(workspace, request, supervision, begun);
  const current = (): KnownJob => examine(workspace, id, { start }, attempts.record);
  const result = (): StepResult => ({ id, action: "started", job: current().job });
  const began = performance.now();
  const runToEnd = async (): Promise<void> => {
    const ending = await attempts.run(() => supervision.onStart?.({ data: result(), warnings: begun.warnings }));
    const totals = { attempts: attempts.record.attempts, duration_ms: Math.round(performance.now() - began) };
    await attempts.save({ end: endOf(start, timestamp(workspace.now()), { ...ending, ...totals }) });
  };
  // The log is closed last: until the result is saved, it is what shows that the job is not lost.
  await whileShowingLife(begun.log, runToEnd()).finally(() => closeSync(begun.log));
  withdrawStop(workspace, id, start);
  const journalled = await journalEnd(workspace, id, current());
  const data = result();
  const warnings = [...begun.warnings, ...attempts.warnings.values(), ...journalled];
  return { data, warnings, failure: failureOf(id, data.job) };
}

async function journalEnd(workspace: Workspace, id: string, known: KnownJob): Promise<Warning[]> {
  const deadline = performance.now() + PATIENCE_MS[known.job.detached ? "detached" : "foreground"];
  for (;;) {
    try {
      return (await updateSpec(workspace, id, (spec) => ({ events: unjournalled(workspace, spec, [known]) }))).warnings;
    } catch (error) {
      const hopeless = errorCode(error) === "archived" || !existsSync(workspace.specsDir);
      if (hopeless || performance.now() > deadline) return [notJournalled(id, error)];
      await sleep(RETRY_MS);
    }
  }
}
