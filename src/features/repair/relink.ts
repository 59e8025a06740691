import { SpecctlError, toFailure } from "../../base/errors/errors.js";
import { pointersOf, readDocument, writePointer } from "../../store/links/documents.js";
import { LINKED_LIST, linkedPaths, listAsLinked } from "../../store/links/linked-list.js";
import { movedPointers } from "../../store/links/moved.js";
import type { SpecFolder } from "../../store/workspace/locate.js";
import type { Workspace } from "../../store/workspace/workspace.js";
import { fromRoot } from "../../system/files/paths.js";

/** Makes a linked spec's pointers lead to where its documents are now. With `write`, the caller holds the lock. */
export async function relink(
  workspace: Workspace,
  folder: SpecFolder,
  write: boolean,
): Promise<{ file: string; action: string }[]> {
  const present = pointersOf(workspace, folder);
  if (present.size === 0 || folder.location === "archive") return [];
  const path = fromRoot(workspace.root, folder.dir);
  const moved = movedPointers(workspace, folder);
  if (!moved) for (const name of present.keys()) checkFound(workspace, folder, name, `${path}/${name}`);

  const listed = linkedPaths(workspace);
  const unlisted = [...(moved ?? present).values()].map(({ target }) => target).filter((target) => !listed.has(target));
  if (write && unlisted.length > 0) await listAsLinked(workspace, unlisted);
  // The search goes by the tasks' pointer, so after a crash that one must still be the old.
  const changes = [...(moved ?? [])].reverse();
  if (write) for (const [name, pointer] of changes) await writePointer(workspace, folder, name, pointer);
  const list = {
    file: `${fromRoot(workspace.root, workspace.specsDir)}/${LINKED_LIST}`,
    action: "added the linked documents",
  };
  return moved
    ? changes.map(([name, { target }]) => ({
        file: `${path}/${name}`,
        action: `linked to ${target}, where it has moved`,
      }))
    : unlisted.length > 0
      ? [list]
      : [];
}

function checkFound(workspace: Workspace, folder: SpecFolder, name: string, file: string): void {
  try {
    readDocument(workspace, folder, name);
  } catch (error) {
    const { code, message } = toFailure(error);
    if (code !== "link_gone") throw error;
    const fix = `restore it from git; or write its new path into the first line of ${file}, and run repair again`;
    throw new SpecctlError(code, `${file}: ${message}, and no one file stands out as its new place`, fix);
  }
}
