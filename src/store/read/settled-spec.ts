import { orElse } from "../../base/errors/errors.js";
import { firstConflict } from "../../base/markdown/conflicts.js";
import { maskCredentials } from "../../base/masking/credentials.js";
import { readHandoff } from "../../spec/handoff/read.js";
import { endsWithStamp } from "../../spec/journal/journal-file.js";
import { fieldsOf, readMeta } from "../../spec/meta/read.js";
import type { Fields, Location, ParsedTasks } from "../../spec/schema/shapes.js";
import { readTasks } from "../../spec/tasks/read.js";
import { fromRoot } from "../../system/files/paths.js";
import { folderReader } from "../../system/files/read-file.js";
import type { SpecFolder } from "../workspace/locate.js";
import type { Workspace } from "../workspace/workspace.js";
import { JOURNAL } from "./read-spec.js";

/** As much of a spec as its summary needs. */
export interface SpecSketch {
  id: string;
  location: Location;
  path: string;
  state: Required<Fields> & { head: { at: string } };
  tasks: ParsedTasks | null;
}

/**
 * A spec whose meta.json has the whole story: nothing is pending, and handoff.md is untouched.
 * Replaying the journal would give the same, and is most of the cost of a long list. Null in any doubt.
 */
export function readSettled(workspace: Workspace, folder: SpecFolder): SpecSketch | null {
  // The caller then reads the spec in full, which reports the error.
  return orElse(null, () => sketch(workspace, folder));
}

function sketch({ root }: Workspace, { id, location, dir, direct }: SpecFolder): SpecSketch | null {
  const read = folderReader(root, dir, direct);
  const parsed = readMeta(read("meta.json")?.text ?? "", id);
  if (!("meta" in parsed)) return null;
  const { meta } = parsed;
  const { journal: stamp, updated_at: at } = meta;
  if (!stamp || at === null || meta.archive.is_archived !== (location === "archive")) return null;
  const typed = [meta.title, meta.next_action, ...meta.blockers].join("\n");
  if (maskCredentials(typed) !== typed || !readHandoff(read("handoff.md")?.text ?? "", stamp.handoff).untouched)
    return null;
  const tasks = read("tasks.md")?.text;
  if (
    tasks === undefined ||
    firstConflict(tasks) ||
    !endsWithStamp(read(JOURNAL, Number.POSITIVE_INFINITY)?.text ?? "", stamp)
  )
    return null;
  return {
    id,
    location,
    path: fromRoot(root, dir),
    state: Object.assign(fieldsOf(meta), { head: { at } }),
    tasks: readTasks(tasks),
  };
}
