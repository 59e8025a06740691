import { type Failure, type Outcome, usageError } from "../../base/errors/errors.js";
import type { ResumeFinding, Verdict } from "../../spec/schema/shapes.js";
import { chooseSpec } from "../../store/read/choose-spec.js";
import { privacyWarnings } from "../../store/read/exposures.js";
import { inspectSpec, type PartialSpec } from "../../store/read/read-spec.js";
import { readingWarnings } from "../../store/read/reading-warnings.js";
import { type SpecInput, type SpecStatus, statusOf } from "../../store/read/summary.js";
import type { Workspace } from "../../store/workspace/workspace.js";
import { assess } from "./assess.js";
import { briefHeader } from "./brief/header.js";
import { DEFAULT_BUDGET, layOutBrief, MIN_BUDGET } from "./brief/layout.js";
import { briefSections } from "./brief/sections.js";
import { isTrustworthy } from "./verdict.js";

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

function failureOf({ id }: PartialSpec, verdict: Verdict, [worst]: ResumeFinding[]): Failure {
  return {
    code: verdict,
    message: `the handoff of ${id} is ${verdict}: ${worst?.message}`,
    fix: worst?.fix ?? "read the findings",
  };
}
