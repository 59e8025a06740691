import { checkChoice, STATUSES } from "../model/choices.js";
import { asWarning, toFailure } from "../model/errors.js";
import type { Outcome } from "../model/outcome.js";
import type { SpecSummary, Status, UnreadableSpec } from "../model/shapes.js";
import { LOCATIONS, type SpecFolder, specFolders } from "../workspace/locate.js";
import { readSpec } from "../workspace/read-spec.js";
import { readSettled } from "../workspace/settled-spec.js";
import { hiddenSpecs } from "../workspace/sparse.js";
import type { Workspace } from "../workspace/workspace.js";
import { summarise } from "./summary.js";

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
  const hint = folders.length === 0 ? (await import("./import-hint.js")).importHint(workspace) : undefined;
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
