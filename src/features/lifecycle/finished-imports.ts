import { type Outcome, orElse, toFailure } from "../../base/errors/errors.js";
import { marksSetBy } from "../../spec/journal/event-list.js";
import { isAllTicked } from "../../spec/lifecycle/all-ticked.js";
import { originIn } from "../../store/read/origin.js";
import { readSpec, type Spec } from "../../store/read/read-spec.js";
import { specFolders } from "../../store/workspace/locate.js";
import type { Workspace } from "../../store/workspace/workspace.js";
import { archive } from "./archive.js";
import { setStatus } from "./set-status.js";

export interface ArchivedImports {
  archived: string[];
  /** Those that a guard holds back, such as a gate that waits. */
  skipped: { id: string; reason: string }[];
}

/** Closes the specs whose work was over before they were imported. It runs no command, and their ticks stay unverified. */
export async function archiveFinishedImports(workspace: Workspace): Promise<Outcome<ArchivedImports>> {
  const specs = specFolders(workspace, ["active"]).flatMap((folder) => orElse([], () => readSpec(workspace, folder)));
  const data: ArchivedImports = { archived: [], skipped: [] };
  // A parent can't be completed before its features are.
  for (const spec of specs.filter(cameInFinished).sort((a, b) => a.state.features.size - b.state.features.size)) {
    const { id } = spec;
    try {
      const [change] = (await import("../import/index.js")).sourceChanges(workspace, spec);
      if (change) throw new Error(change.message);
      await setStatus(workspace, { id, status: "completed" });
      await archive(workspace, { id });
      data.archived.push(id);
    } catch (error) {
      data.skipped.push({ id, reason: toFailure(error).message });
    }
  }
  return { data, warnings: [] };
}

/** What was ticked since the import has proofs to run, and so is for `finish`. */
function cameInFinished({ events, tasks }: Spec): boolean {
  const isTickedSince = events.some(
    (event) => !event.source && marksSetBy(event).some(([, mark, from]) => mark === "x" && from !== null),
  );
  return originIn(events) !== undefined && isAllTicked(tasks.tasks) && !isTickedSince;
}
