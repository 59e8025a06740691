import { type Failure, SpecctlError } from "../../base/errors/errors.js";
import { maskCredentials } from "../../base/masking/credentials.js";
import { clip, commandLine, plural, shellWord } from "../../base/text/text.js";
import { duration, MINUTE } from "../../base/text/time.js";
import { inOrder } from "../../spec/journal/order.js";
import { slug } from "../../spec/lifecycle/spec-id.js";
import type { Job, JournalEvent, StepEvent } from "../../spec/schema/shapes.js";

/** A step event before the write path stamps it. It keeps its own time, since it may be journalled late. */
export type StepDraft = Omit<StepEvent, "id" | "seq" | "actor">;

/** How a run came out. */
export type Ending = Pick<
  StepEvent,
  "state" | "exit_code" | "signal" | "timed_out" | "attempts" | "duration_ms" | "reason"
>;

/** One run of a step, with all its attempts. */
export interface Run {
  start: StepDraft;
  end?: StepDraft;
}

/** As timeout(1) has it. */
export const TIMEOUT_EXIT_CODE = 124;
const MAX_NAME_LENGTH = 60;

/** The name in the form that is stored and compared. */
export function stepName(typed: string): string {
  const name = typed.normalize("NFC");
  // The journal would mask it, and the step would then never be found again.
  if (maskCredentials(name) !== name)
    throw new SpecctlError("invalid_step", "the step's name looks like a credential", "use a name such as migrate");
  if (/^[\p{L}\p{N}][\p{L}\p{M}\p{N}._-]*$/u.test(name) && name.length <= MAX_NAME_LENGTH) return name;
  throw new SpecctlError(
    "invalid_step",
    `"${clip(name, 80)}" can't name a step: use up to ${MAX_NAME_LENGTH} letters, digits, ".", "_" and "-", starting with a letter or a digit`,
    `use a name such as ${/[\p{L}\p{N}]/u.test(name) ? slug(name) : "migrate"}`,
  );
}

/** Every run in a journal by its id, oldest first. */
export function runsIn(events: readonly JournalEvent[]): Map<string, Run> {
  const steps = events.some(({ event }) => event === "step")
    ? inOrder(events).filter((event) => event.event === "step")
    : [];
  const runs = new Map<string, Run>();
  for (const start of steps) if (start.action === "start" && !runs.has(start.run)) runs.set(start.run, { start });
  for (const end of steps) {
    const run = runs.get(end.run);
    // "Lost" says only that no result was known, so a result from any branch outweighs it.
    if (run && end.action === "end" && (!run.end || run.end.state === "lost")) run.end = end;
  }
  return runs;
}

export function endOf({ step, run }: StepDraft, at: string, ending: Ending): StepDraft {
  return { event: "step", action: "end", step, run, at, ...ending };
}

/** The pause after a failed attempt: one second, doubling up to a minute. */
export function backoffMs(attempt: number): number {
  return Math.min(1000 * 2 ** (attempt - 1), MINUTE);
}

export function isRunningHere({ state, elsewhere }: Job): boolean {
  return state === "running" && !elsewhere;
}

/** False when it is certain that no supervisor is left to record the result. */
export function maybeSupervised({ supervisor_pid, out_of_sight = false }: Job): boolean {
  return supervisor_pid !== null || out_of_sight;
}

/** `specctl jobs billing --step migrate --wait` */
export function jobsCommandLine(id: string, step: string, flag = ""): string {
  return `specctl jobs ${shellWord(id)} --step ${shellWord(step)} ${flag}`.trimEnd();
}

/** What the state alone does not say. */
export function detailsOf(job: Job): string[] {
  const details = [
    job.state === "failed" && (job.timed_out ? "timed out" : (job.signal ?? `exit ${job.exit_code}`)),
    job.state === "lost" && "no result was recorded",
    job.attempts > 1 && (job.state === "running" ? `attempt ${job.attempts}` : plural(job.attempts, "attempt")),
    job.elsewhere && "started on another machine or checkout",
    job.out_of_sight && "across the border of a sandbox or container",
    isRunningHere(job) && !maybeSupervised(job) && "its supervisor died, so no result will be recorded",
  ];
  return details.filter((detail) => typeof detail === "string");
}

/** `migrate failed after 12 s (exit 3, 2 attempts)` */
export function describeJob(job: Job): string {
  const time = duration(job.duration_ms ?? 0);
  const phrase = {
    running: `has been running for ${time}`,
    succeeded: `succeeded in ${time}`,
    failed: `failed after ${time}`,
    interrupted: `was interrupted after ${time}`,
    lost: "is lost",
  }[job.state];
  const details = detailsOf(job).join(", ");
  return `${job.step} ${phrase}${details && ` (${details})`}`;
}

/** Why a job is not known to have succeeded, and how to go on. */
export function failureOf(id: string, job: Job): Failure | undefined {
  if (job.state === "succeeded") return undefined;
  const again = `specctl run ${shellWord(id)} --step ${shellWord(job.step)} -- ${clip(commandLine(job.command), 400)}`;
  const log = job.log ?? "its log, where it ran";
  const fix = {
    running: job.elsewhere
      ? `look there, and pull its journal once it ends; if it is dead, ${jobsCommandLine(id, job.step, '--stop --force --reason "…"')}`
      : `${jobsCommandLine(id, job.step, "--wait")}, or --follow, or --stop`,
    failed: `read ${log}, then run it again: ${again}`,
    interrupted: `to resume, run the same command or script again: ${again}`,
    lost: `check in ${log} how far it got, then run it again: ${again}`,
  }[job.state];
  return { code: `step_${job.state}`, message: `step ${describeJob(job)}`, fix };
}
