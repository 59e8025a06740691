import { SpecctlError } from "../../base/errors/errors.js";
import { shellWord } from "../../base/text/text.js";
import type { TasksDocument } from "../../spec/tasks/document.js";
import { linkedLists, targetPath } from "../../store/links/documents.js";
import type { Link } from "../../store/links/pointer.js";
import { isAmongSpecs } from "../../store/workspace/locate.js";
import type { Workspace } from "../../store/workspace/workspace.js";
import type { NewSpec } from "../../store/write/create.js";
import { fromRoot, isWithin } from "../../system/files/paths.js";
import type { ForeignSpec } from "./reading/source.js";

/** What a spec holds in place of copies. Refuses a source that can't be worked on where it is. */
export function linkedDocuments(
  workspace: Workspace,
  { links: paths, documents }: ForeignSpec,
  tasks: TasksDocument,
): Pick<NewSpec, "documents" | "links"> {
  const { root } = workspace;
  const refusal = (reason: string): SpecctlError =>
    new SpecctlError("bad_link", `it can't be linked, since ${reason}`, "leave out --link, to copy it");
  if (!paths) throw refusal("its tool keeps no list of boxes");
  if (tasks.current_batch) throw refusal("its batch_id line would have to be rewritten");
  const links = new Map<string, Link>();
  for (const [name, path] of Object.entries(paths)) {
    if (!isWithin(root, path)) throw refusal("it lies outside the workspace");
    const real = targetPath(root, path);
    if (isAmongSpecs(workspace, real)) throw refusal("it is a part of another spec");
    if (/[\r\n]/.test(real)) throw refusal("its path has a line break");
    links.set(name, { target: fromRoot(root, real), isAwaited: !documents.has(name) });
  }
  return { links, documents: new Map([...links.keys()].map((name) => [name, documents.get(name) ?? Buffer.alloc(0)])) };
}

/** Builds a check that refuses a second spec on one task list, since their locks would not keep them apart. */
export function linkedAlready(workspace: Workspace): (spec: NewSpec) => void {
  const owners = new Map<string | undefined, string>(linkedLists(workspace).map(({ id, list }) => [list, id]));
  return ({ links }) => {
    const owner = links && owners.get(links.get("tasks.md")?.target);
    if (!owner) return;
    const fix = `specctl resume ${shellWord(owner)}; or, if that spec's own tasks have moved, specctl repair ${shellWord(owner)}`;
    throw new SpecctlError("exists", `the spec ${owner} is linked to it`, fix);
  };
}
