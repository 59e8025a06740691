import { unique } from "../../base/text/text.js";
import type { Finding } from "../../spec/schema/shapes.js";
import { inspectSpec, type PartialSpec } from "../../store/read/read-spec.js";
import { findFolder, type SpecFolder, specFolders } from "../../store/workspace/locate.js";
import type { Workspace } from "../../store/workspace/workspace.js";
import { findingsOf, validateFolder } from "../health/index.js";

/** A spec as it was last read, for those who keep looking at it. */
export interface Observation {
  folder: SpecFolder;
  /** Null when nothing could be made of it; `findings` then say why. */
  spec: PartialSpec | null;
  /** What `validate` finds, but for staleness, which comes with time and not with a save. */
  findings: Finding[];
}

export function specIds(workspace: Workspace): string[] {
  return unique(specFolders(workspace).map(({ id }) => id));
}

/** Undefined when the spec is gone. An error becomes a finding, so that it never ends the view of the others. */
export function observe(workspace: Workspace, id: string): Observation | undefined {
  const folder = findFolder(workspace, id);
  if (folder?.id !== id) return undefined;
  try {
    const spec = inspectSpec(workspace, folder);
    return { folder: spec, spec, findings: findingsOf(workspace, spec).filter(({ rule }) => rule !== "stale") };
  } catch {
    return { folder, spec: null, findings: validateFolder(workspace, folder) };
  }
}
