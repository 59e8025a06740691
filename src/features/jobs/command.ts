import { readFileSync } from "node:fs";
import { type Outcome, SpecctlError, toFailure, usageError } from "../../base/errors/errors.js";
import { commandLine, oneLine, printable, shellWord } from "../../base/text/text.js";
import { ago, duration } from "../../base/text/time.js";
import { type Context, command } from "../../cli/kit/define-command.js";
import type { Cell, Style, Terminal } from "../../cli/kit/terminal.js";
import type { Job, JobState } from "../../spec/schema/shapes.js";
import type { Workspace } from "../../store/workspace/workspace.js";
import type { JobList } from "./list.js";
import type { ModeInput } from "./mode.js";
import type { StepRequest, StepResult } from "./request.js";
import type { RunStepInput } from "./run.js";
import { describeJob, detailsOf, jobsCommandLine } from "./steps.js";
import type { StopInput } from "./stop.js";
import type { Reply } from "./supervisor/detach.js";
import { withInterrupts } from "./supervisor/interrupts.js";

interface RunFlags extends RunStepInput {
  foreground?: boolean;
}

interface Ran extends StepResult {
  /** What specctl exits with: the program's code, or 1 where a failure has none. */
  exit_code: number;
}

export const runCommand = command<RunFlags, Ran>({
  usage: "run [id] -- <command...>",
  summary: "Run a long command as a step that is never done twice",
  flags: [
    { flag: "--step <name>", help: "what to call it", required: true },
    { flag: "--detach", help: "return once it has started; it survives a hang-up" },
    { flag: "--wait", help: "detach, or join the running job, then show its output and wait for it" },
    { flag: "--foreground", help: "don't detach, even in weak-connection mode" },
    { flag: "--retry <count>", help: "more attempts after a failure, with growing pauses", number: true },
    { flag: "--timeout <seconds>", help: "stop an attempt, and all that it started, after so long", number: true },
    { flag: "--again", help: "run it even though it has succeeded" },
  ],
  examples: [
    "specctl run --step migrate -- ./migrate.sh --all",
    "specctl run billing-export --step fetch --detach --retry 3 --timeout 3600 -- ./fetch.sh",
    "specctl run --step count --wait -- sh -c 'wc -l data/*.csv > counts.txt'",
  ],
  async run(workspace, { foreground, ...input }, { io, json }) {
    if (foreground && input.detach)
      throw usageError("--detach and --foreground can't be given together", "leave one out");
    const { runStep } = await import("./run.js");
    const outcome = await withInterrupts(["SIGINT", "SIGTERM", "SIGHUP"], (signal) =>
      runStep(workspace, {
        ...input,
        detach: foreground ? false : input.detach,
        signal,
        stdin: true,
        onOutput: (chunk, stream) => io[json ? "stderr" : stream].write(chunk),
      }),
    );
    // Standard output was the program's, and may be on its way to a file.
    const { action, job } = outcome.data;
    if (!json && action !== "skipped" && job.state === "succeeded") workspace.report(`Step ${describeJob(job)}`);
    return { ...outcome, data: { ...outcome.data, exit_code: outcome.failure ? job.exit_code || 1 : 0 } };
  },
  present: ({ id, action, job }, terminal, { wait }) => {
    const step = oneLine(job.step);
    if (action === "skipped") {
      const when = ago(job.ended_at ?? job.started_at, terminal.now);
      return [`${terminal.paint("green", "Skipped:")} step ${step} already succeeded, ${when}; --again repeats it`];
    }
    if (wait || job.state !== "running") return [];
    return [
      action === "joined"
        ? `Step ${step} is already running, so it was not started again`
        : `Started step ${step}, detached`,
      `  log:  ${oneLine(job.log ?? "")}`,
      `  wait: ${oneLine(jobsCommandLine(id, job.step, "--wait"))}`,
    ];
  },
  exitCode: ({ exit_code }) => exit_code,
});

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

async function chooseOperation(workspace: Workspace, flags: JobsFlags, { io, json }: Context): Promise<Outcome<Shown>> {
  const { wait, follow, stop, timeout, force, reason } = flags;
  const waits = wait || follow;
  if (stop && waits) throw usageError("--stop can't be given with --wait or --follow", "leave one out");
  if (timeout !== undefined && !waits) throw usageError("--timeout limits a wait", "add --wait or --follow");
  if ((force || reason !== undefined) && !stop) throw usageError("--force and --reason go with --stop", "add --stop");
  if (stop) return (await import("./stop.js")).stopJobs(workspace, flags);
  if (!waits) return (await import("./list.js")).listJobs(workspace, flags);
  const output = json ? io.stderr : io.stdout;
  const { waitForJobs } = await import("./wait.js");
  return waitForJobs(workspace, { ...flags, onOutput: follow ? (chunk) => output.write(chunk) : undefined });
}

function row(job: Job, { now }: Terminal): Cell[] {
  return [
    { text: oneLine(job.step), style: "bold" },
    { text: job.state, style: STYLES[job.state] },
    job.duration_ms === null ? "" : duration(job.duration_ms),
    { text: `started ${ago(job.started_at, now)}`, style: "dim" },
    oneLine(job.log ?? ""),
    oneLine(detailsOf(job).join(", ")),
  ];
}

function details({ command, folder }: Job, lines: readonly string[], terminal: Terminal): string[] {
  return [
    `  command: ${oneLine(commandLine(command))}`,
    ...(folder === "." ? [] : [`  folder: ${oneLine(folder)}`]),
    ...lines.map((line) => terminal.paint("dim", `  | ${printable(line)}`)),
  ];
}

export const modeCommand = command({
  usage: "mode [name] [setting]",
  summary: "Show weak-connection mode, or switch it on or off",
  examples: ["specctl mode weak-connection on", "specctl mode weak-connection off", "specctl mode"],
  run: async (workspace, input: ModeInput) => (await import("./mode.js")).mode(workspace, input),
  present: ({ on, rules }) =>
    on
      ? [
          "weak-connection mode is on, until it is switched off.",
          "specctl run now detaches; in a script, add --wait to keep the steps in order.",
          `Follow the rules in ${oneLine(rules)}`,
        ]
      : ["weak-connection mode is off."],
});

export const superviseCommand = command({
  usage: "__supervise",
  summary: "Run the step on standard input, for run --detach",
  examples: ["specctl run --step migrate --detach -- ./migrate.sh"],
  streams: true,
  async run(workspace, _: object, { io }) {
    process.on("SIGHUP", () => {});
    let replied = false;
    const reply = (message: Reply): void => {
      try {
        if (!replied) io.stdout.write(`${JSON.stringify(message)}\n`);
      } catch {
        // The caller has gone, which is what a detached job is for.
      }
      replied = true;
    };
    try {
      // In a sandbox, Node can't tell what kind of file its input is, and gives an empty stream.
      const request = JSON.parse(readFileSync(0, "utf8")) as StepRequest;
      const { superviseStep } = await import("./supervisor/supervise.js");
      reply(
        await withInterrupts(["SIGINT", "SIGTERM"], (signal) =>
          superviseStep(workspace, request, { detached: true, signal, onStart: reply }),
        ),
      );
    } catch (error) {
      reply({ refusal: { ...toFailure(error), data: error instanceof SpecctlError ? error.data : undefined } });
    }
    return { data: {}, warnings: [] };
  },
});
