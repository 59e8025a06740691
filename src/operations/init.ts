import { checkChoice, KINDS } from "../model/choices.js";
import { usageError } from "../model/errors.js";
import { checkValueSizes } from "../model/limits.js";
import { FIRST_ACTION } from "../model/next-action.js";
import type { Outcome } from "../model/outcome.js";
import type { Kind, SpecSummary } from "../model/shapes.js";
import { hasText, unique } from "../model/text.js";
import { updateSpec } from "../workspace/commit.js";
import { checkIdIsFree, createSpec } from "../workspace/create.js";
import { requireFolder } from "../workspace/locate.js";
import { uncommittableWarnings } from "../workspace/uncommittable.js";
import type { Workspace } from "../workspace/workspace.js";
import { summarise } from "./summary.js";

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
    warnings: [...(parent?.warnings ?? []), ...warnings, ...(await uncommittableWarnings(workspace, [spec.dir]))],
  };
}
