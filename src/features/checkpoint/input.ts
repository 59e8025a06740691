import { SpecctlError, type Warning } from "../../base/errors/errors.js";
import { maskerFor } from "../../base/masking/credentials.js";
import type { Environment } from "../../base/masking/environment.js";
import { exposureWarnings } from "../../base/masking/exposures.js";
import { foldCase, hasText } from "../../base/text/text.js";
import { checkNextAction } from "../../spec/lifecycle/next-action.js";
import { checkSettable, type Override } from "../../spec/lifecycle/status.js";
import { CHECKPOINT_TYPES, checkChoice } from "../../spec/schema/choices.js";
import type { Change, CheckpointType, Phase, Status, Task } from "../../spec/schema/shapes.js";
import { batchAfter } from "../../spec/tasks/following.js";
import { batchName, findBatch, isOwed, type SpecTasks } from "../../spec/tasks/tasks.js";

export interface CheckpointInput extends Override {
  id?: string;
  type: CheckpointType;
  /** The one next action. */
  next: string;
  batch?: string;
  status?: Status;
  phase?: Phase;
  completed?: string[];
  /** These replace the blockers that stood before, but for those that another actor tied to an open task. */
  blocker?: string[];
  failure?: string;
  cause?: string;
  correction?: string;
  evidence?: string[];
  /** Tasks that a `done` checkpoint ticks, once their verify commands pass. */
  task?: string[];
  /** Key files. Without any, those of the last checkpoint carry forward. */
  file?: string[];
  decision?: string[];
  grade?: string;
  verify?: string[];
  /** False refuses where a command would have to run. */
  allowVerify?: boolean;
  /** A second checkpoint with the same key changes nothing. */
  key?: string;
  /** Refuse what would otherwise be written with a warning. */
  strict?: boolean;
}

export function checkCheckpointInput(input: CheckpointInput): void {
  checkChoice("checkpoint type", input.type ?? "", CHECKPOINT_TYPES);
  checkSettable(input);
  checkNextAction(input.next ?? "");
}

/** What makes a checkpoint less useful than it could be, without making it false. */
export function weaknesses(input: CheckpointInput, proven: boolean, env: Environment = {}): Warning[] {
  const found: Warning[] = [];
  const any = (values: string[] = []): boolean => values.some(hasText);
  const weak = (code: string, message: string): number => found.push({ code, message });
  if (input.type === "done" && !any(input.completed) && !any(input.task))
    weak("no_completed_work", "a done checkpoint should say what was done: add --completed or --task");
  if (input.type === "done" && !any(input.evidence) && !proven) {
    weak(
      "no_evidence",
      `a done checkpoint should show proof${any(input.task) ? ", so its tasks count as unverified" : ""}: add --evidence or --verify`,
    );
  }
  if (input.type === "blocked" && !any(input.blocker))
    weak("no_blocker", "a blocked checkpoint should say what blocks it: add --blocker");
  if (input.type === "failed" && !hasText(input.failure))
    weak("no_failure", "a failed checkpoint should say what failed: add --failure");
  if (input.type !== "done" && any(input.task) && !any(input.blocker))
    weak("not_ticked", "only a done checkpoint ticks its tasks: use task done, or task fail");
  return [...found, ...privacyWarnings(input, env)];
}

const TEXT_FLAGS = "next completed blocker failure cause correction evidence decision verify grade reason".split(" ");

/** These come before the write, so that --strict can refuse it. */
function privacyWarnings(input: CheckpointInput, env: Environment): Warning[] {
  const mask = maskerFor(env);
  return TEXT_FLAGS.flatMap((flag) =>
    exposureWarnings(`--${flag}`, mask([input[flag as keyof CheckpointInput]].flat().join("\n"))),
  );
}

export function strictRefusal(warnings: readonly Warning[]): SpecctlError {
  return new SpecctlError(
    "strict",
    `refused as strict: ${warnings.map(({ message }) => message).join("; ")}`,
    "mend that, or leave out --strict",
  );
}

export interface BatchChoice {
  batch: string | null;
  changes: Change[];
  warnings: Warning[];
}

export function chooseBatch(plan: SpecTasks, asked: string | undefined, ticking: readonly Task[]): BatchChoice {
  const { state, tasks } = plan;
  const name = batchName(asked ?? "");
  const known = findBatch(tasks, name || (batchAfter(plan, ticking) ?? state.current_batch ?? ""));
  if (known) return { batch: known, changes: [], warnings: [] };
  // A plain heading groups tasks too, but only a `### Batch` heading is stored.
  if (name === "" || tasks.tasks.some(({ batch }) => batch !== null && foldCase(batch) === foldCase(name))) {
    const fallback =
      findBatch(tasks, state.current_batch ?? "") ?? findBatch(tasks, tasks.tasks.find(isOwed)?.batch ?? "");
    return { batch: fallback ?? null, changes: [], warnings: [] };
  }
  const warning = { code: "new_batch", message: `tasks.md had no batch ${name}, so its heading is added` };
  return { batch: name, changes: [{ op: "batch", batch: name }], warnings: [warning] };
}
