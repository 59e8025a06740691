import { join } from "node:path";
import { type Outcome, SpecctlError, toFailure, type Warning } from "../../base/errors/errors.js";
import { plural } from "../../base/text/text.js";
import { isAllTicked } from "../../spec/lifecycle/all-ticked.js";
import type { Location, Progress } from "../../spec/schema/shapes.js";
import { progressOf } from "../../spec/tasks/tasks.js";
import { driverWarnings } from "../../store/merge/driver-setup.js";
import { withLocalLock } from "../../store/workspace/local.js";
import { findFolder } from "../../store/workspace/locate.js";
import { scaffold } from "../../store/workspace/scaffold.js";
import { checkNotHidden } from "../../store/workspace/sparse.js";
import { uncommittableWarnings } from "../../store/workspace/uncommittable.js";
import type { Workspace } from "../../store/workspace/workspace.js";
import { updateSpec } from "../../store/write/commit.js";
import { createSpec, linkedFiles } from "../../store/write/create.js";
import { writeAtomically } from "../../system/files/write-file.js";
import { type Format, KNOWN_FOLDERS } from "./formats/format-list.js";
import { type ImportPlan, type PlannedSpec, planImport } from "./plan.js";
import type { Skipped } from "./reading/source.js";
import { findSources } from "./sources/find-sources.js";

export interface ImportInput {
  /** A project, a tool's folder, one spec or one plan. Default: the workspace. */
  path?: string;
  /** Leave the documents where they are, and work on them there. */
  link?: boolean;
  /** Say what would be imported, and write nothing. */
  dryRun?: boolean;
  /** Hears of each spec before it is written. */
  onProgress?: (progress: Progress & { id: string }) => void;
}

export interface ImportedSpec {
  id: string;
  format: Format;
  source: string;
  title: string;
  location: Location;
  tasks: Progress;
  linked: boolean;
  /** Every required task is ticked, and it is not in the archive. */
  finished: boolean;
  /** For a single plan: how its tasks were found. Null where there are none. */
  tasks_from?: string | null;
}

export interface ImportReport {
  dry_run: boolean;
  imported: ImportedSpec[];
  steering: { path: string; source: string }[];
  skipped: Skipped[];
}

/** No spec can have this name, so its lock is the import's own. */
const LOCK = ".import";

/** Copies or links other tools' specs, and copies their steering. It changes no source, overwrites nothing, and runs nothing. */
export async function importSpecs(workspace: Workspace, input: ImportInput = {}): Promise<Outcome<ImportReport>> {
  const found = findSources(workspace, input.path);
  const plan = planImport(workspace, found, input.link === true);
  const isEmpty = plan.specs.length + plan.steering.length === 0;
  if (isEmpty && plan.skipped.length === 0 && input.path !== undefined && found.scope !== workspace.root) {
    throw new SpecctlError(
      "nothing_to_import",
      `${input.path} holds no specs of a tool that specctl knows`,
      `name a project with ${KNOWN_FOLDERS} in it, or the folder of one spec`,
    );
  }
  // One plan was asked for by name, so to pass it over is to fail.
  const [skip] = found.sources[0]?.format === "plan" && isEmpty ? plan.skipped : [];
  if (skip && !skip.reason.startsWith("already imported"))
    throw new SpecctlError("nothing_to_import", `${skip.source}: ${skip.reason}`, "mend that, and import again");
  if (input.dryRun || isEmpty) return outcomeOf(plan, input);
  // Planned afresh under the lock, since another import may just have run.
  return withLocalLock(workspace, LOCK, () =>
    carryOut(workspace, planImport(workspace, found, input.link === true), input),
  );
}

function outcomeOf({ specs, steering, skipped, warnings }: ImportPlan, { dryRun }: ImportInput): Outcome<ImportReport> {
  const imported = specs.map(
    ({ spec: { id, fields, location = "active", links }, format, source, tasks, foundBy }) => ({
      id,
      format,
      source,
      title: fields.title,
      location,
      tasks: progressOf(tasks.tasks),
      linked: links !== undefined,
      finished: location === "active" && isAllTicked(tasks.tasks),
      tasks_from: foundBy,
    }),
  );
  const copies = steering.map(({ path, source }) => ({ path, source }));
  return { data: { dry_run: dryRun === true, imported, steering: copies, skipped }, warnings };
}

async function carryOut(workspace: Workspace, plan: ImportPlan, input: ImportInput): Promise<Outcome<ImportReport>> {
  await checkNotHidden(
    workspace,
    plan.steering.map(({ path }) => join(workspace.root, path)),
  );
  // Before the scaffold, whose blank product.md would stand in the way of a real one.
  for (const { path, bytes } of plan.steering) await writeAtomically(workspace.root, join(workspace.root, path), bytes);
  await scaffold(workspace);
  const specs: PlannedSpec[] = [];
  const fixes: string[] = [];
  for (const [done, planned] of plan.specs.entries()) {
    input.onProgress?.({ id: planned.spec.id, done, total: plan.specs.length });
    try {
      plan.warnings.push(...(await create(workspace, planned)));
      specs.push(planned);
    } catch (error) {
      const { message, fix } = toFailure(error);
      plan.skipped.push({ source: planned.source, reason: message });
      fixes.push(fix);
    }
  }
  plan.warnings.push(
    ...(await uncommittableWarnings(workspace, [
      workspace.specsDir,
      ...specs.flatMap(({ spec }) => linkedFiles(workspace, spec)),
    ])),
  );
  if (input.link) plan.warnings.push(...driverWarnings(workspace));
  const [fix] = fixes;
  const message = `${plural(fixes.length, "spec")} could not be written`;
  return {
    ...outcomeOf({ ...plan, specs }, input),
    failure: fix === undefined ? undefined : { code: "import_incomplete", message, fix: `${fix}; then import again` },
  };
}

async function create(workspace: Workspace, { spec, source }: PlannedSpec): Promise<Warning[]> {
  const parent = spec.fields.parent ? findFolder(workspace, spec.fields.parent) : undefined;
  // A parent from an earlier run has not heard of a feature that the source gained since.
  if (parent?.location === "active") {
    await updateSpec(workspace, parent.id, ({ state }) => ({
      events: state.features.has(spec.id) ? [] : [{ event: "feature", spec: spec.id }],
    }));
  }
  const { warnings } = await createSpec(workspace, spec);
  return warnings.map(({ code, message }) => ({ code, message: `${source}: ${message}` }));
}
