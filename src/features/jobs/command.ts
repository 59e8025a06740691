import { usageError } from "../../base/errors/errors.js";
import type { Outcome } from "../../base/errors/outcome.js";
import { oneLine, printable, shellWord } from "../../base/text/text.js";
import { ago, duration } from "../../base/text/time.js";
import { type Context, command } from "../../cli/kit/define-command.js";
import type { Cell, Style, Terminal } from "../../cli/kit/terminal.js";
import type { Job, JobState } from "../../spec/schema/shapes.js";
import type { Workspace } from "../../store/workspace/workspace.js";
import { type JobList, listJobs } from "./list.js";
import { commandLine, remarksOn } from "./steps.js";
import { type StopInput, stopJobs } from "./stop.js";
import { waitForJobs } from "./wait.js";

interface JobsFlags extends StopInput {
  wait?: boolean;
  follow?: boolean;
  stop?: boolean;
  timeout?: number;
}

type Shown = JobList & { stopped?: string[] };

const STYLES: Record<JobState, Style> = {
  running: "cyan",
  succeeded: "green",
  failed: "red",
  interrupted: "yellow",
  lost: "red",
};

export const jobsCommand = command<JobsFlags, Shown>({
  usage: "jobs [id]",
  summary: "Show the steps and how they stand; wait for, follow or stop them",
  flags: [
    { flag: "--step <name>", help: "only this step, with its command and last output" },
    { flag: "--wait", help: "wait until they end; exit 1 unless all have succeeded" },
    { flag: "--follow", help: "as --wait for one job, and print its output meanwhile" },
    { flag: "--timeout <seconds>", help: "give up waiting after so long; the jobs go on", number: true },
    { flag: "--stop", help: "stop them, and all that they started" },
    { flag: "--force", help: "with --stop: record a step from another machine as lost; needs --reason" },
    { flag: "--reason <text>", help: "why, for the record", text: true },
  ],
  examples: ["specctl jobs", "specctl jobs --step migrate --follow", "specctl jobs billing-export --stop"],
  run: chooseOperation,
  present: ({ id, jobs, last_lines, stopped }, terminal, { follow }) => {
    const [first] = jobs;
    if (!first) return [`No steps yet. Start one: specctl run ${oneLine(shellWord(id))} --step NAME -- COMMAND`];
    if (follow) return [];
    return [
      ...(stopped?.length === 0 ? ["Nothing was running here."] : []),
      ...terminal.table(jobs.map((job) => row(job, terminal))),
      ...(last_lines ? details(first, last_lines, terminal) : []),
    ];
  },
});

function chooseOperation(workspace: Workspace, flags: JobsFlags, { host, json }: Context): Promise<Outcome<Shown>> {
  const { wait, follow, stop, timeout, force, reason } = flags;
  const waits = wait || follow;
  if (stop && waits) throw usageError("--stop can't be given with --wait or --follow", "leave one out");
  if (timeout !== undefined && !waits) throw usageError("--timeout limits a wait", "add --wait or --follow");
  if ((force || reason !== undefined) && !stop) throw usageError("--force and --reason go with --stop", "add --stop");
  if (stop) return stopJobs(workspace, flags);
  if (!waits) return listJobs(workspace, flags);
  const output = json ? host.stderr : host.stdout;
  return waitForJobs(workspace, { ...flags, onOutput: follow ? (chunk) => output.write(chunk) : undefined });
}

function row(job: Job, { now }: Terminal): Cell[] {
  return [
    { text: oneLine(job.step), style: "bold" },
    { text: job.state, style: STYLES[job.state] },
    job.duration_ms === null ? "" : duration(job.duration_ms),
    { text: `started ${ago(job.started_at, now)}`, style: "dim" },
    oneLine(job.log ?? ""),
    oneLine(remarksOn(job).join(", ")),
  ];
}

function details({ command, folder }: Job, lines: readonly string[], terminal: Terminal): string[] {
  return [
    `  command: ${oneLine(commandLine(command))}`,
    ...(folder === "." ? [] : [`  folder: ${oneLine(folder)}`]),
    ...lines.map((line) => terminal.paint("dim", `  | ${printable(line)}`)),
  ];
}
