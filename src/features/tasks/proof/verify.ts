import {
  asWarning,
  type Failure,
  type Outcome,
  toFailure,
  usageError,
  type Warning,
} from "../../../base/errors/errors.js";
import { plural, shellWord, someOf } from "../../../base/text/text.js";
import type { VerifyRun } from "../../../spec/schema/shapes.js";
import { isDone } from "../../../spec/tasks/tasks.js";
import { activeSpecs, openSpec } from "../../../store/read/choose-spec.js";
import { doubtWarnings } from "../../../store/read/proofs.js";
import { readSpec, type Spec, writable } from "../../../store/read/read-spec.js";
import { hiddenWorkWarnings } from "../../../store/read/reading-warnings.js";
import type { SpecInput } from "../../../store/read/summary.js";
import type { Workspace } from "../../../store/workspace/workspace.js";
import { notAllowed, type Permission, ProofRunner } from "./run-command.js";
import { conclude, type Trial, tryTasks, type VerifyResult } from "./trials.js";

export interface VerifyInput extends SpecInput, Permission {
  /** Only these tasks. */
  task?: string[];
  /** Every active spec. */
  all?: boolean;
  /** Run the proofs, and record nothing. */
  dryRun?: boolean;
}

export interface Verification {
  results: VerifyResult[];
  /** Each distinct command, in the order in which they ran. */
  runs: VerifyRun[];
  /** The finished tasks that have no command to run. */
  without_command: { spec: string; task: string }[];
}

/** Runs the proofs of finished tasks again, each distinct command once. */
export async function verify(workspace: Workspace, input: VerifyInput = {}): Promise<Outcome<Verification>> {
  if (input.allowVerify === false) throw notAllowed("verify runs the tasks' commands", "verify");
  if (input.all && (input.id !== undefined || input.task?.length))
    throw usageError(
      "--all takes every active spec, so it goes with no id and no --task",
      "leave out one or the other",
    );
  const { specs, unreadable } = await specsFor(workspace, input);
  const runner = new ProofRunner(workspace);
  const data: Verification = { results: [], runs: [], without_command: [] };
  const warnings: Warning[] = unreadable.map(asWarning);
  // Nothing is recorded before all has run, so that an interrupt leaves every spec as it was.
  const trials = new Map<Spec, Trial[]>();
  for (const spec of specs) trials.set(spec, await tryTasks(workspace, spec, runner, input.task));
  for (const [spec, tried] of trials) {
    const { data: found, warnings: more } = await conclude(workspace, spec, tried, runner, input.dryRun);
    const named = new Set(found.results.map(({ task }) => task));
    const others = input.task?.length
      ? []
      : found.spec.tasks.tasks.filter((task) => isDone(task) && !named.has(task.id));
    data.results = data.results.concat(found.results);
    data.without_command = data.without_command.concat(others.map(({ id }) => ({ spec: spec.id, task: id })));
    const passed = found.spec.tasks.tasks.filter(({ id }) => named.has(id));
    const doubts = doubtWarnings(workspace, found.spec, passed).filter(
      ({ code }) => !input.dryRun || !ENDED_BY_A_PASS.includes(code),
    );
    const own = [...more, ...hiddenWorkWarnings(spec), ...doubts];
    warnings.push(
      ...own.map((warning) => (input.all ? { ...warning, message: `${spec.id}: ${warning.message}` } : warning)),
    );
  }
  data.runs = runner.runs;
  return { data, warnings, failure: failureOf(data.results, input.dryRun) ?? unreadable[0] };
}

const ENDED_BY_A_PASS = ["proof_failed", "proof_not_run", "task_reworded"];

/** One spec that can't be read must not keep the others from being checked. */
async function specsFor(
  workspace: Workspace,
  { id, all, dryRun }: VerifyInput,
): Promise<{ specs: Spec[]; unreadable: Failure[] }> {
  if (!all) {
    const spec = await openSpec(workspace, id);
    return { specs: [dryRun ? spec : writable(spec)], unreadable: [] };
  }
  const unreadable: Failure[] = [];
  const specs = activeSpecs(workspace).flatMap((folder) => {
    try {
      return readSpec(workspace, folder);
    } catch (error) {
      unreadable.push(toFailure(error));
      return [];
    }
  });
  return { specs, unreadable };
}

/** The tasks with one result, each with its spec where there are several. */
function namesOf(results: readonly VerifyResult[], wanted: VerifyResult["result"]): string[] {
  const isMixed = results.some(({ spec }) => spec !== results[0]?.spec);
  return results
    .filter(({ result }) => result === wanted)
    .map(({ spec, task }) => (isMixed ? `${spec} ${task}` : task));
}

function failureOf(results: readonly VerifyResult[], dryRun = false): Failure | undefined {
  const [regressed, notRun] = [namesOf(results, "regressed"), namesOf(results, "not_run")];
  const first =
    results.find(({ result }) => result === "regressed") ?? results.find(({ result }) => result === "not_run");
  if (!first) return undefined;
  const parts = [
    regressed.length > 0 && `${plural(regressed.length, "task has", "tasks have")} regressed (${someOf(regressed)})`,
    notRun.length > 0 && `${plural(notRun.length, "proof")} could not be run (${someOf(notRun)})`,
  ];
  const mend = `mend the code, then run specctl verify ${shellWord(first.spec)}${dryRun ? "; nothing was recorded" : ""}`;
  return {
    code: regressed.length > 0 ? "regressed" : "not_run",
    message: parts.filter(Boolean).join(", and "),
    fix: regressed.length > 0 ? mend : (first.fix ?? ""),
  };
}
