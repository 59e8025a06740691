import { type Outcome, usageError } from "../../base/errors/errors.js";
import { checkValueSizes } from "../../base/errors/limits.js";
import { hasText, unique } from "../../base/text/text.js";
import { FIRST_ACTION } from "../../spec/lifecycle/next-action.js";
import { checkChoice, KINDS } from "../../spec/schema/choices.js";
import type { Kind, SpecSummary } from "../../spec/schema/shapes.js";
import { currentBranch } from "../../store/read/last-worked.js";
import { summarise } from "../../store/read/summary.js";
import { requireFolder } from "../../store/workspace/locate.js";
import { uncommittableWarnings } from "../../store/workspace/uncommittable.js";
import type { Workspace } from "../../store/workspace/workspace.js";
import { updateSpec } from "../../store/write/commit.js";
import { checkIdIsFree, createSpec } from "../../store/write/create.js";
import { recordWorked } from "../../store/write/record-worked.js";

export interface InitInput {
  id: string;
  title: string;
  kind?: Kind;
  deliverable?: string[];
  /** The larger spec that this one is a feature of. */
  parent?: string;
  /** Specs that must be completed before this one's tasks are ready. */
  after?: string[];
}

/** Starts a spec, and the workspace around it where there is none. */
export async function init(workspace: Workspace, input: InitInput): Promise<Outcome<SpecSummary>> {
  const id = input.id.normalize("NFC");
  checkValueSizes(input);
  checkChoice("kind", input.kind, KINDS);
  if (!hasText(input.title)) throw usageError("the title is empty", 'add --title "What this work is"');
  await checkIdIsFree(workspace, id);
  const after = unique(input.after?.map((other) => requireFolder(workspace, other).id) ?? []);
  const parentId = input.parent === undefined ? undefined : requireFolder(workspace, input.parent).id;
  if (parentId && after.includes(parentId))
    throw usageError(`${id} can't come after ${parentId}, which waits for it as a feature`, "leave out --after");

  // The parent first: it ignores a feature that never came to be, but could not find one that it was never told of.
  const parent = parentId
    ? await updateSpec(workspace, parentId, () => ({ events: [{ event: "feature", spec: id }] }))
    : undefined;
  const { spec, warnings } = await createSpec(workspace, {
    id,
    branch: (await currentBranch(workspace)) ?? undefined,
    fields: {
      title: input.title,
      spec_kind: input.kind ?? "mixed",
      next_action: FIRST_ACTION,
      deliverables: input.deliverable?.filter(hasText) ?? [],
      parent: parentId ?? null,
      after,
    },
  });
  return {
    data: summarise(workspace, spec),
    warnings: [
      ...(parent?.warnings ?? []),
      ...warnings,
      ...(await recordWorked(workspace, id)),
      ...(await uncommittableWarnings(workspace, [spec.dir])),
    ],
  };
}
