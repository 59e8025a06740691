import { SpecctlError } from "../model/errors.js";
import { restoration } from "../model/lifecycle.js";
import type { Outcome } from "../model/outcome.js";
import type { SpecSummary } from "../model/shapes.js";
import { moveSpec } from "../workspace/move.js";
import type { Workspace } from "../workspace/workspace.js";
import { summarise } from "./summary.js";

/** Brings a spec back from the archive, with the status that it had before. */
export async function restore(workspace: Workspace, input: { id: string }): Promise<Outcome<SpecSummary>> {
  const { spec, warnings } = await moveSpec(workspace, input.id, "active", ({ id, location, state }) => {
    if (location === "active")
      throw new SpecctlError("not_archived", `${id} is already active`, `specctl resume ${id}`);

    return restoration(state);
  });
  return { data: summarise(workspace, spec), warnings };
}
