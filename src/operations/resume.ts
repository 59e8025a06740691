import { DEFAULT_BUDGET, layOutBrief, MIN_BUDGET } from "../documents/brief.js";
import { usageError } from "../model/errors.js";
import type { Outcome } from "../model/outcome.js";
import type { Failure, ResumeFinding, Verdict } from "../model/shapes.js";
import { isTrustworthy } from "../model/verdict.js";
import { chooseSpec } from "../workspace/choose-spec.js";
import { inspectSpec, type Reading } from "../workspace/read-spec.js";
import type { Workspace } from "../workspace/workspace.js";
import { assess } from "./assess.js";
import { briefHeader, briefSections } from "./brief.js";
import { privacyWarnings } from "./privacy.js";
import { readingWarnings } from "./reading-warnings.js";
import { type SpecStatus, statusOf } from "./status.js";
import type { SpecInput } from "./summary.js";

export interface ResumeInput extends SpecInput {
  /** Fail on any verdict but `fresh` and `new`. */
  check?: boolean;
  /** The most bytes that the brief may take. */
  budget?: number;
}

export interface Resumption extends SpecStatus {
  verdict: Verdict;
  findings: ResumeFinding[];
  brief: string;
}

/** Compares the handoff with the working tree, and briefs whoever takes over. It writes nothing and runs nothing. */
export async function resume(
  workspace: Workspace,
  { id, check, budget = DEFAULT_BUDGET }: ResumeInput = {},
): Promise<Outcome<Resumption>> {
  if (!(budget >= MIN_BUDGET))
    throw usageError(`a budget of ${budget} bytes is too small for a brief`, `give ${MIN_BUDGET} or more`);
  const spec = inspectSpec(workspace, await chooseSpec(workspace, id));
  const { verdict, findings } = await assess(workspace, spec);
  const status = statusOf(workspace, spec);
  const brief = layOutBrief(
    briefHeader(workspace, status, verdict, findings),
    await briefSections(workspace, spec, status, findings),
    budget,
  );
  const fails = verdict === "broken" || (check && !isTrustworthy(verdict));
  return {
    data: { ...status, verdict, findings, brief },
    warnings: [...readingWarnings(spec), ...privacyWarnings(workspace, spec)],
    failure: fails ? failureOf(spec, verdict, findings) : undefined,
  };
}

function failureOf({ id }: Reading, verdict: Verdict, [worst]: ResumeFinding[]): Failure {
  return {
    code: verdict,
    message: `the handoff of ${id} is ${verdict}: ${worst?.message}`,
    fix: worst?.fix ?? "read the findings",
  };
}
