import { firstConflict } from "../documents/conflicts.js";
import { readHandoff } from "../documents/handoff/read.js";
import { endsWithStamp } from "../documents/journal.js";
import { fieldsOf, readMeta } from "../documents/meta.js";
import { readTasks } from "../documents/tasks/read.js";
import { maskCredentials } from "../model/privacy.js";
import type { Fields, Location, ParsedTasks } from "../model/shapes.js";
import type { SpecFolder } from "./locate.js";
import { fromRoot } from "./paths.js";
import { folderReader } from "./read-file.js";
import { JOURNAL } from "./read-spec.js";
import type { Workspace } from "./workspace.js";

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
  try {
    return sketch(workspace, folder);
  } catch {
    // The full reading names the trouble.
    return null;
  }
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
