import { asWarning, type Outcome, toFailure } from "../../base/errors/errors.js";
import { checkChoice, STATUSES } from "../../spec/schema/choices.js";
import type { SpecSummary, Status, UnreadableSpec } from "../../spec/schema/shapes.js";
import { readSpec } from "../../store/read/read-spec.js";
import { readSettled } from "../../store/read/settled-spec.js";
import { summarise } from "../../store/read/summary.js";
import { LOCATIONS, type SpecFolder, specFolders } from "../../store/workspace/locate.js";
import { hiddenSpecs } from "../../store/workspace/sparse.js";
import type { Workspace } from "../../store/workspace/workspace.js";

export interface ListInput {
  /** Include the archive. */
  all?: boolean;
  status?: Status;
  stale?: boolean;
}

export interface SpecList {
  specs: (SpecSummary | UnreadableSpec)[];
}

/** A spec that can't be read is listed whatever the filter, since it might match. */
export async function list(workspace: Workspace, input: ListInput = {}): Promise<Outcome<SpecList>> {
  checkChoice("status", input.status, STATUSES);
  const folders = specFolders(workspace, input.all || input.status === "archived" ? LOCATIONS : ["active"]);
  const matches = ({ status, stale }: SpecSummary): boolean =>
    (!input.status || status === input.status) && (!input.stale || stale);
  const specs = folders
    .map((folder) => entryFor(workspace, folder))
    .filter((entry) => "error" in entry || matches(entry));
  const hint = folders.length === 0 ? (await import("../import/index.js")).importHint(workspace) : undefined;
  const hidden = await hiddenSpecs(workspace);
  return { data: { specs }, warnings: [hint ?? [], hidden ? asWarning(hidden) : []].flat() };
}

function entryFor(workspace: Workspace, folder: SpecFolder): SpecSummary | UnreadableSpec {
  try {
    return summarise(workspace, readSettled(workspace, folder) ?? readSpec(workspace, folder));
  } catch (error) {
    const { message, fix } = toFailure(error);
    return { id: folder.id, location: folder.location, error: message, fix };
  }
}
