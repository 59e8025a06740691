import { statSync } from "node:fs";
import { dirname, join } from "node:path";
import { SpecctlError, toFailure, usageError, type Warning } from "../../base/errors/errors.js";
import { limitError, MAX_DOCUMENT_BYTES } from "../../base/errors/limits.js";
import { decode } from "../../base/text/encoding.js";
import { hasText, shellWord } from "../../base/text/text.js";
import type { Workspace } from "../../store/workspace/workspace.js";
import type { NewSpec } from "../../store/write/create.js";
import { isWithin } from "../../system/files/paths.js";
import { readText } from "../../system/files/read-file.js";
import { convert } from "./convert.js";
import { readPlan } from "./formats/plan/format.js";
import { linkedAlready } from "./linking.js";
import { pathNamed } from "./sources/find-sources.js";

export interface PlanInput {
  id: string;
  from?: string;
  plan?: string | Uint8Array;
  link?: boolean;
}

/** The spec that `init` makes of a plan. Writes nothing. */
export function specFromPlan(
  workspace: Workspace,
  { id, from, plan, link }: PlanInput,
): { spec: NewSpec; foundBy: string | null; warnings: Warning[] } {
  const { root } = workspace;
  if (plan !== undefined && link)
    throw usageError("only a file can be linked", "save the plan in the project, and name it with --from");
  const path = plan === undefined ? pathNamed(workspace, from ?? "") : join(root, `${id}.md`);
  if (plan === undefined && statSync(path).isDirectory())
    throw usageError(`${from} is a folder, and --from takes one file`, `specctl import ${shellWord(from ?? "")}`);
  const bytes = plan === undefined ? readText(dirname(path), path)?.bytes : Buffer.from(plan);
  const shown = plan === undefined ? from : "the plan";
  if (!bytes || !hasText(decode(bytes).text))
    throw usageError(`${shown} is empty`, "write the plan first, or start with --title alone");
  if (bytes.length > MAX_DOCUMENT_BYTES) throw limitError(`${shown} is over the limit of 4 MiB`, "split it");
  try {
    const source = { format: "plan" as const, project: root, dir: path, archived: false, isLinked: link };
    const foreign = readPlan(path, bytes, link);
    const { spec, losses } = convert(workspace, source, { ...foreign, name: id }, () => id);
    if (link) linkedAlready(workspace)(spec);
    // Where a file outside the project lay means nothing in a clone.
    if (plan !== undefined || !isWithin(root, path)) spec.origin = undefined;
    const warnings = losses.map((loss) => ({ code: "not_carried_over", message: `${shown}: ${loss}` }));
    return { spec, foundBy: foreign.foundBy ?? null, warnings };
  } catch (error) {
    const { code, message, fix } = toFailure(error);
    throw new SpecctlError(code, `${shown}: ${message}`, fix);
  }
}
