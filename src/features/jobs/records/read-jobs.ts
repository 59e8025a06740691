import { existsSync } from "node:fs";
import type { Warning } from "../../../base/errors/errors.js";
import type { Job } from "../../../spec/schema/shapes.js";
import type { PartialSpec } from "../../../store/read/read-spec.js";
import type { Workspace } from "../../../store/workspace/workspace.js";
import { fromRoot } from "../../../system/files/paths.js";
import { type Family, livingMembers } from "../../../system/process/family.js";
import { isInSight, isStillAlive, originHere, type ProcessIdentity } from "../../../system/process/identity.js";
import { type Run, runsIn, type StepDraft } from "../steps.js";
import { type JobRecord, readRecord, readRecords } from "./job-record.js";
import { logPath } from "./log.js";
import { showsLife } from "./sign-of-life.js";

/** A step's latest run, from the journal, this machine's record and the living processes together. */
export interface KnownJob extends Run {
  job: Job;
  record: JobRecord | undefined;
}

/** Every process of a run inherits its id in this variable. */
export const RUN_VARIABLE = "SPECCTL_RUN";

/** Each step's latest run, oldest first. It writes nothing, and for a spec without steps it costs one `stat`. */
export function jobsOf(workspace: Workspace, spec: PartialSpec): Job[] {
  return readJobs(workspace, spec).known.map(({ job }) => job);
}

export function readJobs(workspace: Workspace, spec: PartialSpec): { known: KnownJob[]; warnings: Warning[] } {
  const runs = runsIn(spec.events);
  const latest = new Map([...runs.values()].map((run) => [run.start.step, run]));
  const { records, warnings } = readRecords(workspace, spec.id);
  const local = new Map<string, KnownJob>();
  for (const record of records) {
    const journalled = runs.get(record.start.run);
    if (!journalled && record.spec_created_at !== spec.state.created_at) continue;
    const own = examine(workspace, spec.id, journalled ?? { start: record.start }, record);
    const rival = latest.get(record.start.step);
    // A checkout or a stash can take a run out of the journal. It still happened.
    const isLatest = journalled ? journalled === rival : !rival || rival.start.at <= record.start.at;
    if (isLatest || own.job.state === "running") local.set(record.start.step, own);
  }
  const others = [...latest].filter(([step]) => !local.has(step)).map(([, run]) => examine(workspace, spec.id, run));
  const order = new Map([...runs.keys()].map((run, index) => [run, index]));
  const place = ({ job }: KnownJob): number => order.get(job.run) ?? order.size;
  return { known: [...others, ...local.values()].sort((a, b) => place(a) - place(b)), warnings };
}

export function familyOf({ start, program }: JobRecord): Family {
  const members = program && isStillAlive(program, Date.parse(start.at)) ? [program] : [];
  return { members, mark: `${RUN_VARIABLE}=${start.run}` };
}

export function examine(workspace: Workspace, id: string, run: Run, found?: JobRecord): KnownJob {
  const { start } = run;
  const living = found && !found.end ? livingProcesses(found) : {};
  const log = logPath(workspace, id, start);
  const isSeen = Boolean(living.supervisor ?? living.program);
  const sign = found && isHiddenHere(found) ? found.sign : undefined;
  const life = sign && !isSeen && !found?.end ? showsLife(workspace, log, sign) : false;
  const outOfSight = life === true;
  const isLive = isSeen || outOfSight;
  // A supervisor saves the result and then exits, which it may have done since its record was read.
  const again = found && !found.end && !isLive ? readRecord(workspace, id, start.step) : undefined;
  const record = again?.start.run === start.run ? again : found;
  const end = record?.end ?? (isLive && run.end?.state === "lost" ? undefined : run.end);
  const elsewhere = !isLive && (sign ? life === undefined : !(record && isInSight(record)));
  const state = end ? (end.state ?? "lost") : isLive || elsewhere ? "running" : "lost";
  const job: Job = {
    step: start.step,
    run: start.run,
    state,
    exit_code: end?.exit_code ?? null,
    signal: end?.signal ?? null,
    timed_out: end?.timed_out ?? false,
    attempts: end?.attempts ?? record?.attempts ?? 1,
    command: record?.command ?? start.command ?? [],
    folder: start.folder ?? ".",
    detached: start.detached ?? false,
    elsewhere,
    out_of_sight: outOfSight,
    started_at: start.at,
    ended_at: state === "lost" ? null : (end?.at ?? null),
    duration_ms: state === "lost" ? null : (end?.duration_ms ?? elapsed(start, end?.at ?? workspace.now())),
    log: existsSync(log) ? fromRoot(workspace.root, log) : null,
    pid: living.program?.pid ?? null,
    supervisor_pid: living.supervisor?.pid ?? null,
  };
  return { start, end, job, record };
}

/** True when it was started on this machine, but its processes can't be looked up from this one's namespace. */
function isHiddenHere({ space, boot, supervisor }: JobRecord): boolean {
  const here = originHere();
  return boot === here.boot && (space !== here.space || supervisor.started === "");
}

export function elapsed({ at }: StepDraft, until: Date | string): number {
  return Math.max(0, new Date(until).getTime() - Date.parse(at));
}

function livingProcesses(record: JobRecord): { supervisor?: ProcessIdentity; program?: ProcessIdentity } {
  const supervisor = isStillAlive(record.supervisor, Date.parse(record.start.at)) ? record.supervisor : undefined;
  const family = familyOf(record);
  // A supervisor can die between starting the program and noting its id.
  const [program] = supervisor || record.program ? family.members : livingMembers(family);
  return { supervisor, program };
}
