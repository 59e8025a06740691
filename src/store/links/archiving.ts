import { join } from "node:path";
import type { Warning } from "../../base/errors/errors.js";
import { encode, PLAIN } from "../../base/text/encoding.js";
import { withoutTasks } from "../../spec/requirements/without-tasks.js";
import { writeAtomically } from "../../system/files/write-file.js";
import type { SpecFolder } from "../workspace/locate.js";
import type { Workspace } from "../workspace/workspace.js";
import { isPlan, pointersOf, readDocument, repoint, writePointer } from "./documents.js";
import { holdsItsTasks, movedPointers } from "./moved.js";
import type { Pointer } from "./pointer.js";

/* The archive must stay whole when the other tool later moves, deletes or reuses its files. The caller holds the lock. */

export async function keepLinkedTexts(workspace: Workspace, folder: SpecFolder): Promise<void> {
  for (const [name, pointer] of pointersOf(workspace, folder))
    await writePointer(workspace, folder, name, { ...pointer, kept: readDocument(workspace, folder, name)?.text });
}

/** A restored spec goes back to its files, wherever they are now. Without them, the kept texts become its own. */
export async function restoreLinks(workspace: Workspace, folder: SpecFolder): Promise<Warning[]> {
  const kept = pointersOf(workspace, folder);
  const target = kept.get("tasks.md")?.target;
  if (target === undefined) return [];
  const pointers = holdsItsTasks(workspace, folder, target) ? kept : movedPointers(workspace, folder);
  if (!pointers) {
    await unlink(workspace, folder, (_, pointer) => pointer.kept ?? "");
    const message = `${target} is gone, or holds other work now, so ${folder.id} has its own copy of the documents, as they were archived`;
    return [{ code: "unlinked", message }];
  }
  await repoint(
    workspace,
    folder,
    [...pointers].map(([name, pointer]) => [name, { ...pointer, kept: undefined }]),
  );
  return [];
}

/** Puts documents in place of the pointers. The tasks' pointer marks a spec as linked, so it goes last. */
export async function unlink(
  workspace: Workspace,
  folder: SpecFolder,
  textOf: (name: string, pointer: Pointer) => string,
): Promise<void> {
  const pointers = pointersOf(workspace, folder);
  for (const [name, pointer] of [...pointers].reverse()) {
    const text = textOf(name, pointer);
    const own = isPlan(pointers) && name !== "tasks.md" ? withoutTasks(text) : text;
    await writeAtomically(
      workspace.root,
      join(folder.dir, name),
      encode(pointer.typed ? `${own}\n${pointer.typed}\n` : own, PLAIN),
    );
  }
}
