import type { ChildProcessWithoutNullStreams } from "node:child_process";
import { createInterface } from "node:readline";
import { asError, type Outcome, SpecctlError } from "../../../base/errors/errors.js";
import type { Workspace } from "../../../store/workspace/workspace.js";
import { packagePath } from "../../../system/files/package.js";
import { spawnProgram } from "../../../system/process/spawn.js";
import type { StepRequest, StepResult } from "../request.js";
import { jobsCommandLine } from "../steps.js";

/** The supervisor's one line of output. */
export type Reply = Outcome<StepResult> | { refusal: Pick<SpecctlError, "code" | "message" | "fix" | "data"> };

/**
 * Hands a step to a supervisor in a session of its own, and returns once that has started it.
 * The supervisor journals the start itself, so whenever this process dies, the step is either its or nobody's.
 */
export async function detachStep(workspace: Workspace, request: StepRequest): Promise<Outcome<StepResult>> {
  const { root, actor, cwd, env } = workspace;
  const args = [packagePath("dist/specctl.cjs"), "__supervise", `--root=${root}`, `--actor=${actor}`];
  const supervisor = spawnProgram([process.execPath, ...args], {
    cwd,
    env,
    detached: true,
    windowsHide: true,
    stdio: ["pipe", "pipe", "ignore"],
  }) as ChildProcessWithoutNullStreams;
  // Through a pipe, so that the command's credentials reach no file. It is closed, since a sandbox may deny `end`.
  supervisor.stdin.on("error", () => {}).write(JSON.stringify(request), () => supervisor.stdin.destroy());
  const line = await new Promise<string | undefined>((resolve, reject) => {
    supervisor.on("error", reject);
    // A module that NODE_OPTIONS preloads may print first.
    createInterface(supervisor.stdout)
      .on("line", (text) => /^\{"(?:data|refusal)":/.test(text) && resolve(text))
      .on("close", () => resolve(undefined));
  });
  supervisor.stdout.destroy();
  supervisor.unref();
  if (line === undefined) {
    const message = `the supervisor of step ${request.step} ended without a word`;
    throw new SpecctlError(
      "supervisor_died",
      message,
      `see whether it started: ${jobsCommandLine(request.id, request.step)}`,
    );
  }
  const reply = JSON.parse(line) as Reply;
  if ("data" in reply) return reply;
  throw asError(reply.refusal, reply.refusal.data);
}
