import { SpecctlError } from "../../base/errors/errors.js";
import type { Outcome } from "../../base/errors/outcome.js";
import { restoration } from "../../spec/lifecycle/status.js";
import type { SpecSummary } from "../../spec/schema/shapes.js";
import { summarise } from "../../store/read/summary.js";
import type { Workspace } from "../../store/workspace/workspace.js";
import { moveSpec } from "../../store/write/move.js";

/** Brings a spec back from the archive, with the status that it had before. */
export async function restore(workspace: Workspace, input: { id: string }): Promise<Outcome<SpecSummary>> {
  const { spec, warnings } = await moveSpec(workspace, input.id, "active", ({ id, location, state }) => {
    if (location === "active")
      throw new SpecctlError("not_archived", `${id} is already active`, `specctl resume ${id}`);

    return restoration(state);
  });
  return { data: summarise(workspace, spec), warnings };
}
