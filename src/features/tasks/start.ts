import { asWarning, type Outcome, SpecctlError } from "../../base/errors/errors.js";
import { describeClaim, isHeldBy } from "../../spec/tasks/claims.js";
import { checkNotGated, checkUnfinished, findTask, markChange } from "../../spec/tasks/tasks.js";
import { settleClaims } from "../../store/claims/settle.js";
import { knownClaims, unseenClaims } from "../../store/claims/stores.js";
import { updateClaims, withLease } from "../../store/claims/update.js";
import { openSpec } from "../../store/read/choose-spec.js";
import { queueOf } from "../../store/read/next-step.js";
import { type Spec, writable } from "../../store/read/read-spec.js";
import { baselineOf } from "../../store/snapshot/baseline.js";
import { hashPaths, snapshotCode } from "../../store/snapshot/snapshot.js";
import type { Workspace } from "../../store/workspace/workspace.js";
import { updateSpec } from "../../store/write/commit.js";
import { type TaskInput, type TaskResult, taskResult } from "./view.js";

export interface StartTaskInput extends TaskInput {
  /** Take the task although someone else's claim on it is live. */
  force?: boolean;
}

export async function startTask(workspace: Workspace, input: StartTaskInput): Promise<Outcome<TaskResult>> {
  const spec = writable(await openSpec(workspace, input.id));
  const task = findTask(spec, input.task);
  checkUnfinished(spec, task);
  checkNotGated(spec, task);
  await updateClaims(workspace, spec, (claims, me) => {
    const held = knownClaims(workspace, spec, claims).get(task.id);
    if (held && !isHeldBy(held, me) && !input.force) {
      throw new SpecctlError(
        "claimed",
        `${task.id} is ${describeClaim(held)}`,
        `take another with specctl task next ${spec.id} --claim, or add --force to take it over`,
      );
    }
    return withLease(workspace, spec, claims, task, me);
  });
  const { data, warnings } = await markStarted(workspace, spec, task.id);
  const hold = queueOf(workspace, spec, new Map()).waiting.get(task);
  const waiting = hold?.cause === "blocker" ? "was held by a blocker, which still stands" : hold?.reason;
  return {
    data,
    warnings: waiting
      ? [...warnings, { code: "not_ready", message: `${task.id} is not ready: it ${waiting}` }]
      : warnings,
  };
}

/** Shows in tasks.md that a claimed task is under way. If that fails, the claim is given back. */
export async function markStarted(workspace: Workspace, claimed: Spec, id: string): Promise<Outcome<TaskResult>> {
  try {
    const { git } = (await snapshotCode(workspace, claimed)).data;
    const { spec, warnings } = await updateSpec(workspace, claimed.id, (spec) => {
      const task = findTask(spec, id);
      checkUnfinished(spec, task);
      // A task mostly begins where the last one ended, and a list of uncommitted files can be long.
      const code = git && git.digest === baselineOf(spec)?.code.git?.digest ? { git_digest: git.digest } : { git };
      const snapshot = { key_files: hashPaths(workspace, task.files), documents: {}, ...code };
      const changes = markChange(task, "-");
      return { events: [{ event: "task", action: "start", task: task.id, text: task.text, snapshot, changes }] };
    });
    const unseen = unseenClaims(workspace);
    return { data: taskResult(workspace, spec, id), warnings: unseen ? [...warnings, asWarning(unseen)] : warnings };
  } catch (error) {
    await settleClaims(workspace, claimed, { released: [id] });
    throw error;
  }
}
