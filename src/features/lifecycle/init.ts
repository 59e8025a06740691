import { type Outcome, usageError } from "../../base/errors/errors.js";
import { checkValueSizes } from "../../base/errors/limits.js";
import { hasText, unique } from "../../base/text/text.js";
import { FIRST_ACTION } from "../../spec/lifecycle/next-action.js";
import { checkChoice, KINDS } from "../../spec/schema/choices.js";
import type { Kind, SpecSummary } from "../../spec/schema/shapes.js";
import { driverWarnings } from "../../store/merge/driver-setup.js";
import { privacyWarnings } from "../../store/read/exposures.js";
import { currentBranch } from "../../store/read/last-worked.js";
import { summarise } from "../../store/read/summary.js";
import { requireFolder } from "../../store/workspace/locate.js";
import { uncommittableWarnings } from "../../store/workspace/uncommittable.js";
import type { Workspace } from "../../store/workspace/workspace.js";
import { updateSpec } from "../../store/write/commit.js";
import { checkIdIsFree, createSpec, linkedFiles } from "../../store/write/create.js";
import { recordWorked } from "../../store/write/record-worked.js";

export interface InitInput {
  id: string;
  /** Needed unless a plan gives it. */
  title?: string;
  /** The file of a plan in markdown, to take the goal and the tasks from. */
  from?: string;
  /** The plan itself, in place of `from`. */
  plan?: string | Uint8Array;
  /** Leave that file where it is, and work on it there. */
  link?: boolean;
  kind?: Kind;
  deliverable?: string[];
  /** The larger spec that this one is a feature of. */
  parent?: string;
  /** Specs that must be completed before this one's tasks are ready. */
  after?: string[];
}

export interface Started extends SpecSummary {
  /** With a plan: how its tasks were found. Null where there are none. */
  tasks_from?: string | null;
}

/** Starts a spec, and the workspace around it where there is none. */
export async function init(workspace: Workspace, input: InitInput): Promise<Outcome<Started>> {
  const id = input.id.normalize("NFC");
  checkValueSizes({ ...input, plan: undefined });
  checkChoice("kind", input.kind, KINDS);
  const hasPlan = input.from !== undefined || input.plan !== undefined;
  if (!hasText(input.title) && !(hasPlan && input.title === undefined))
    throw usageError(
      input.title === undefined ? "--title is missing" : "the title is empty",
      'add --title "What this work is", or --from a plan',
    );
  if (input.link && !hasPlan) throw usageError("--link needs a plan to link to", "add --from FILE");
  await checkIdIsFree(workspace, id);
  const planned = hasPlan ? (await import("../import/index.js")).specFromPlan(workspace, { ...input, id }) : undefined;
  const after = unique(input.after?.map((other) => requireFolder(workspace, other).id) ?? []);
  const parentId = input.parent === undefined ? undefined : requireFolder(workspace, input.parent).id;
  if (parentId && after.includes(parentId))
    throw usageError(`${id} can't come after ${parentId}, which waits for it as a feature`, "leave out --after");

  // The parent first: it ignores a feature that never came to be, but could not find one that it was never told of.
  const parent = parentId
    ? await updateSpec(workspace, parentId, () => ({ events: [{ event: "feature", spec: id }] }))
    : undefined;
  const { spec, warnings } = await createSpec(workspace, {
    ...planned?.spec,
    id,
    branch: (await currentBranch(workspace)) ?? undefined,
    fields: {
      next_action: FIRST_ACTION,
      ...planned?.spec.fields,
      title: input.title ?? planned?.spec.fields.title ?? id,
      spec_kind: input.kind ?? "mixed",
      deliverables: input.deliverable?.filter(hasText) ?? [],
      parent: parentId ?? null,
      after,
    },
  });
  return {
    data: { ...summarise(workspace, spec), ...(planned && { tasks_from: planned.foundBy }) },
    warnings: [
      ...(planned?.warnings ?? []),
      ...(planned ? privacyWarnings(workspace, spec) : []),
      ...(input.link ? driverWarnings(workspace) : []),
      ...(parent?.warnings ?? []),
      ...warnings,
      ...(await recordWorked(workspace, id)),
      ...(await uncommittableWarnings(workspace, [spec.dir, ...(planned ? linkedFiles(workspace, planned.spec) : [])])),
    ],
  };
}
