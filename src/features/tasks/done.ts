import { errorMessage, type Outcome, SpecctlError, type Warning } from "../../base/errors/errors.js";
import { checkValueSizes } from "../../base/errors/limits.js";
import { clip, hasText } from "../../base/text/text.js";
import type { NextStep } from "../../spec/next-step/next-step.js";
import { awaitsProof } from "../../spec/proof/level.js";
import type { TaskView } from "../../spec/schema/generated/shapes.js";
import type { Progress, Task, VerifyRun } from "../../spec/schema/shapes.js";
import { describeClaim, isHeldBy } from "../../spec/tasks/claims.js";
import {
  checkNotGated,
  checkUnfinished,
  closeBatches,
  findTask,
  isDone,
  markChange,
  progressOf,
} from "../../spec/tasks/tasks.js";
import { claimant } from "../../store/claims/claimant.js";
import { settleClaims } from "../../store/claims/settle.js";
import { knownClaims } from "../../store/claims/stores.js";
import { openSpec } from "../../store/read/choose-spec.js";
import { hashDesignDocuments } from "../../store/read/design-documents.js";
import { queueOf, stepOf } from "../../store/read/next-step.js";
import { type Spec, writable } from "../../store/read/read-spec.js";
import { unrunWarnings } from "../../store/read/reading-warnings.js";
import { keepDesignDocuments } from "../../store/snapshot/earlier-documents.js";
import { hashPaths, snapshotCode } from "../../store/snapshot/snapshot.js";
import { storableEvidence } from "../../store/workspace/storable.js";
import type { Workspace } from "../../store/workspace/workspace.js";
import { type Decision, updateSpec } from "../../store/write/commit.js";
import { commandsFor, type OfferedProof, proofOf, requirePassed, runCommands } from "./proof.js";
import { type TaskInput, type TaskResult, taskViewer } from "./view.js";

export interface CompleteTaskInput extends TaskInput, OfferedProof {
  /** Where the step is then a task, take it. */
  claim?: boolean;
}

export interface CompletedTask extends TaskResult {
  already_complete: boolean;
  runs: VerifyRun[];
  /** How many files of the code are uncommitted. */
  uncommitted: number;
  progress: Progress;
  /** The task that `start_with` names. */
  next: TaskView | null;
}

/** Ticks a task once its proof has run. */
export async function completeTask(workspace: Workspace, input: CompleteTaskInput): Promise<Outcome<CompletedTask>> {
  checkValueSizes(input);
  const offer = { ...input, evidence: input.evidence?.map((item) => storableEvidence(workspace, item)) };
  const first = writable(await openSpec(workspace, input.id));
  const named = findTask(first, input.task);
  const isDue = awaitsProof(first, named, offer.verify);
  if (isDue) checkProvable(workspace, first, named, offer);
  const runs = isDue ? await runCommands(workspace, commandsFor(workspace, named, offer), offer) : [];
  await requirePassed(workspace, first.id, [named], runs);
  const code = await snapshotCode(workspace, first);
  const { git } = code.data;

  const decide = (spec: Spec): Decision => {
    const task = findTask(spec, named.id);
    if (!awaitsProof(spec, task, offer.verify)) return { events: [] };
    checkProvable(workspace, spec, task, offer);
    const changes = [...markChange(task, "x"), ...closeBatches(spec.tasks, [task])];
    const proof = proofOf(workspace, task, offer, runs, git);
    const key_files = hashPaths(workspace, spec.state.checkpoint?.files ?? []);
    const snapshot = { key_files, documents: hashDesignDocuments(workspace, spec), ...code.data };
    return {
      events: [{ event: "task", action: "done", task: task.id, text: task.text, proof, runs, snapshot, changes }],
      warnings: [
        ...outOfOrder(workspace, spec, task),
        ...foreignClaim(workspace, spec, task),
        ...unrunWarnings(spec, [task]),
        ...code.warnings,
      ],
    };
  };
  const { spec, events, warnings } = await updateSpec(workspace, first.id, decide, first);
  const already_complete = events.length === 0;
  if (!already_complete) {
    keepDesignDocuments(workspace, spec);
    warnings.push(...(await settleClaims(workspace, spec, { finished: [named.id] })));
  }
  const uncommitted = Object.keys(git?.uncommitted ?? {}).length;
  const claims = knownClaims(workspace, spec);
  const { view } = taskViewer(workspace, spec, claims);
  const next = stepOf(workspace, spec, { claims });
  const data: CompletedTask = {
    id: spec.id,
    task: view(findTask(spec, named.id)),
    start_with: next.step,
    already_complete,
    runs,
    uncommitted,
    progress: progressOf(spec.tasks.tasks),
    next: next.task ? view(next.task) : null,
  };
  const claimed = input.claim ? await claimNext(workspace, first, next) : { data: {}, warnings: [] };
  return { data: { ...data, ...claimed.data }, warnings: [...warnings, ...claimed.warnings] };
}

type Claimed = Outcome<Partial<Pick<CompletedTask, "start_with" | "next">>>;

/** The task is ticked by now, so a claim that fails is only a warning. */
async function claimNext(workspace: Workspace, before: Spec, { step, task, isInDoubt }: NextStep): Promise<Claimed> {
  const unclaimed = (why: string): Claimed => ({
    data: {},
    warnings: [{ code: "not_claimed", message: `no task was claimed: ${why}` }],
  });
  // An agent that goes from task to task reads no brief, and this may be its first sight of a person's words.
  const earlier = before.state.action?.byHand ? stepOf(workspace, before).step : undefined;
  if (earlier?.kind === "directed") return unclaimed(`a person wrote as the next action: ${clip(earlier.text, 600)}`);
  if (!task || (step.kind !== "task" && step.kind !== "recorded")) return { data: {}, warnings: [] };
  if (isInDoubt) return unclaimed(`something may hold ${task.id} back; if it does not, use specctl task start`);
  try {
    const { data, warnings } = await (await import("./next.js")).nextTask(workspace, { id: before.id, claim: true });
    return { data: { start_with: data.start_with, next: data.task }, warnings };
  } catch (error) {
    return unclaimed(errorMessage(error));
  }
}

function checkProvable(workspace: Workspace, spec: Spec, task: Task, input: CompleteTaskInput): void {
  if (!isDone(task)) checkUnfinished(spec, task);
  checkNotGated(spec, task);
  if (commandsFor(workspace, task, input).length > 0 || input.evidence?.some(hasText) || hasText(input.unverified))
    return;
  throw new SpecctlError(
    "no_proof",
    `${task.id} has no verify command, so nothing shows that it is done`,
    'add --verify CMD, --evidence "…", or --unverified REASON',
  );
}

function outOfOrder(workspace: Workspace, spec: Spec, task: Task): Warning[] {
  const hold = queueOf(workspace, spec, new Map()).waiting.get(task);
  return hold && hold.cause !== "failures"
    ? [{ code: "out_of_order", message: `${task.id} is ticked, although it ${hold.reason}` }]
    : [];
}

function foreignClaim(workspace: Workspace, spec: Spec, task: Task): Warning[] {
  const claim = knownClaims(workspace, spec).get(task.id);
  return claim && !isHeldBy(claim, claimant(workspace))
    ? [{ code: "claimed", message: `${task.id} is ticked, although it was ${describeClaim(claim)}` }]
    : [];
}
