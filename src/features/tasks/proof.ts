import { SpecctlError } from "../../base/errors/errors.js";
import { maskCredentials } from "../../base/masking/credentials.js";
import { clip, hasText, oneLine, unique } from "../../base/text/text.js";
import { duration } from "../../base/text/time.js";
import { taskTextHash } from "../../spec/proof/level.js";
import { hasPassed, likelyCause, outputExcerpt } from "../../spec/proof/runs.js";
import type { GitSnapshot, Proof, Task, VerifyRun } from "../../spec/schema/shapes.js";
import { hashPaths } from "../../store/snapshot/snapshot.js";
import { storableOutput } from "../../store/workspace/storable.js";
import type { Workspace } from "../../store/workspace/workspace.js";
import { updateSpec } from "../../store/write/commit.js";

const MAX_CHANGED_FILES = 50;

/** What a caller offers as proof. */
export interface OfferedProof {
  /** Commands to run besides the task's own. */
  verify?: string[];
  evidence?: string[];
  /** Why there is no proof. It never excuses a command from running. */
  unverified?: string;
  /** False refuses where a command would have to run. */
  allowVerify?: boolean;
}

/** A task's own commands and any that were given; else the workspace's. */
export function commandsFor({ settings }: Workspace, task: Task, { verify = [] }: OfferedProof): string[] {
  const commands = unique([...task.verify, ...verify.filter(hasText)]);
  return commands.length > 0 ? commands : settings.verify;
}

/** Runs the commands in turn, outside any lock, and stops at the first that fails. */
export async function runCommands(
  workspace: Workspace,
  commands: readonly string[],
  { allowVerify = true }: OfferedProof,
): Promise<VerifyRun[]> {
  if (commands.length === 0) return [];
  if (!allowVerify) {
    const message = `this needs a verify command to run (${maskCredentials(commands.join("; "))}), which is not allowed here`;
    throw new SpecctlError(
      "verify_not_allowed",
      message,
      "use specctl task done in a shell, or start the server with --allow-verify",
    );
  }
  const { runInShell } = await import("../../system/process/shell.js");
  const runs: VerifyRun[] = [];
  for (const command of commands) {
    const shown = maskCredentials(command);
    workspace.report(`verify: ${oneLine(shown)}`);
    const { exitCode, tail, timedOut, durationMs } = await runInShell(
      workspace,
      command,
      workspace.settings.verify_timeout_seconds * 1000,
    );
    const run = {
      command: shown,
      exit_code: exitCode,
      duration_ms: durationMs,
      output: outputExcerpt(storableOutput(workspace, tail), exitCode !== 0),
      timed_out: timedOut || undefined,
    };
    runs.push(run);
    if (!hasPassed(run)) break;
  }
  return runs;
}

/** When a run failed, records the attempt and refuses. */
export async function requirePassed(
  workspace: Workspace,
  id: string,
  tasks: readonly Task[],
  runs: VerifyRun[],
): Promise<void> {
  const failed = runs.find((run) => !hasPassed(run));
  if (!failed) return;
  const ids = tasks.map((task) => task.id);
  const ending = failed.timed_out
    ? `was stopped after ${duration(failed.duration_ms)}`
    : failed.exit_code === null
      ? "was killed"
      : `exited with ${failed.exit_code}`;
  const failure = `${ids.length > 0 ? `${ids.join(", ")}: ` : ""}verify \`${failed.command}\` ${ending}`;
  const cause = clip(likelyCause(failed.output), 300) || undefined;
  await updateSpec(workspace, id, () => ({
    events: [{ event: "attempt", attempt: { failure, cause }, tasks: ids, runs }],
  }));
  const fix = failed.timed_out
    ? "make it finish sooner, or raise verify_timeout_seconds in specctl.json"
    : "make it pass and try again; nothing was ticked, and the attempt is recorded";
  throw new SpecctlError("verify_failed", failure, fix, { runs });
}

/** The proof of a task, as it reads now, from runs that passed. */
export function proofOf(
  workspace: Workspace,
  task: Task,
  offer: OfferedProof,
  runs: readonly VerifyRun[],
  git: GitSnapshot | undefined,
): Proof {
  const commands = commandsFor(workspace, task, offer).map(maskCredentials);
  if (commands.some((command) => !runs.some((run) => run.command === command))) {
    throw new SpecctlError(
      "task_changed",
      `the verify command of ${task.id} changed while it was being proved`,
      "run the same command again",
    );
  }
  const evidence = offer.evidence?.filter(hasText) ?? [];
  return {
    task: task.id,
    words: taskTextHash(task),
    level: commands.length > 0 ? "verified" : evidence.length > 0 ? "evidenced" : "unverified",
    commands,
    evidence,
    reason: offer.unverified,
    commit: git?.commit ?? undefined,
    changed_files: git && Object.keys(git.uncommitted).slice(0, MAX_CHANGED_FILES),
    files: hashPaths(workspace, task.files),
  };
}
