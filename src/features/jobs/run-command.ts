import { usageError } from "../../base/errors/errors.js";
import { oneLine } from "../../base/text/text.js";
import { ago } from "../../base/text/time.js";
import { command } from "../../cli/kit/define-command.js";
import type { StepResult } from "./request.js";
import { type RunStepInput, runStep } from "./run.js";
import { describeJob, jobsCommandLine } from "./steps.js";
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
  async run(workspace, { foreground, ...input }, { host, json }) {
    if (foreground && input.detach)
      throw usageError("--detach and --foreground can't be given together", "leave one out");
    const outcome = await withInterrupts(["SIGINT", "SIGTERM", "SIGHUP"], (signal) =>
      runStep(workspace, {
        ...input,
        detach: foreground ? false : input.detach,
        signal,
        stdin: true,
        onOutput: (chunk, stream) => host[json ? "stderr" : stream].write(chunk),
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
