import { existsSync } from "node:fs";
import { join } from "node:path";
import { orElse, SpecctlError, toFailure } from "../../base/errors/errors.js";
import { shellWord } from "../../base/text/text.js";
import { replay } from "../../spec/journal/event-list.js";
import { readJournal } from "../../spec/journal/journal-file.js";
import { writeWords } from "../../spec/tasks/syntax.js";
import { unlink } from "../../store/links/archiving.js";
import { pointersOf, readDocument, repoint } from "../../store/links/documents.js";
import { LINKED_LIST, linkedPaths, listAsLinked } from "../../store/links/linked-list.js";
import { lastCommitWith, movedPointers } from "../../store/links/moved.js";
import { LINKABLE, type Pointer, readPointer } from "../../store/links/pointer.js";
import { textInRevision } from "../../store/merge/revisions.js";
import { journalText } from "../../store/read/read-spec.js";
import type { SpecFolder } from "../../store/workspace/locate.js";
import type { Workspace } from "../../store/workspace/workspace.js";
import { fromRoot } from "../../system/files/paths.js";

/* What `repair` does to a linked spec before it reads it. With `write`, the caller holds the lock. */

interface Step {
  file: string;
  action: string;
}

/** Makes a linked spec's pointers lead to where its documents are now. */
export async function relink(workspace: Workspace, folder: SpecFolder, write: boolean): Promise<Step[]> {
  const { root, specsDir } = workspace;
  const path = fromRoot(root, folder.dir);
  const point = async (changes: [string, Pointer][], action: (pointer: Pointer) => string): Promise<Step[]> => {
    if (write) await repoint(workspace, folder, changes);
    return changes.map(([name, pointer]) => ({ file: `${path}/${name}`, action: action(pointer) }));
  };
  const deleted = LINKABLE.flatMap((name): [string, Pointer][] => {
    const pointer = existsSync(join(folder.dir, name))
      ? undefined
      : readPointer(textInRevision(workspace, "HEAD", `${path}/${name}`) ?? "");
    return pointer ? [[name, pointer]] : [];
  });
  if (deleted.length > 0) return point(deleted, () => "restored from the last commit");

  const present = pointersOf(workspace, folder);
  if (present.size === 0 || folder.location === "archive") return [];
  const moved = movedPointers(workspace, folder);
  if (moved) return point([...moved], ({ target }) => `linked to ${target}, where it has moved`);
  for (const name of present.keys()) checkFound(workspace, folder, name);
  const gone = [...present].filter(([, { target, isAwaited }]) => !isAwaited && !existsSync(join(root, target)));
  const awaited = gone.map(([name, pointer]): [string, Pointer] => [name, { ...pointer, isAwaited: true }]);
  if (gone.length > 0)
    return point(awaited, ({ target }) => `goes on without ${target}, and reads it if it comes back`);

  const listed = linkedPaths(workspace);
  const unlisted = [...present.values()].map(({ target }) => target).filter((target) => !listed.has(target));
  if (unlisted.length === 0) return [];
  if (write) await listAsLinked(workspace, unlisted);
  return [{ file: `${fromRoot(root, specsDir)}/${LINKED_LIST}`, action: "added the linked documents" }];
}

function checkFound(workspace: Workspace, folder: SpecFolder, name: string): void {
  try {
    readDocument(workspace, folder, name);
  } catch (error) {
    const { code, message } = toFailure(error);
    if (code !== "link_gone") throw error;
    const fix = `bring it back; or write its new path into the first line of that pointer, and repair again; or go on with a copy: specctl repair ${shellWord(folder.id)} --unlink`;
    throw new SpecctlError(code, `${message}, and no one file stands out as its new place`, fix);
  }
}

/** Gives a linked spec its own documents: as they are, or else as git or the journal last knew them. */
export async function endLink(workspace: Workspace, folder: SpecFolder, write: boolean): Promise<Step[]> {
  const pointers = pointersOf(workspace, folder);
  const textOf = (name: string, { target, kept }: Pointer): string =>
    orElse(undefined, () => readDocument(workspace, folder, name)?.text || undefined) ??
    kept ??
    textInRevision(workspace, lastCommitWith(workspace, target), target) ??
    (name === "tasks.md" ? tasksInJournal(workspace, folder) : "");
  if (write) await unlink(workspace, folder, textOf);
  const path = fromRoot(workspace.root, folder.dir);
  return [...pointers].map(([name, { target }]) => ({
    file: `${path}/${name}`,
    action: `is a copy of ${target} now, and no link`,
  }));
}

function tasksInJournal({ root }: Workspace, { dir }: SpecFolder): string {
  const records = [...replay(readJournal(journalText(root, dir)).events).tasks.values()].filter(
    ({ mark }) => mark !== null,
  );
  const labelOf = (id: string): string =>
    id.startsWith("t-") ? "" : `${id.replace(/@\d+$/, "").replace(/^\d+$/, "$&.")} `;
  return records.map(({ id, mark, text = "" }) => `- [${mark}] ${labelOf(id)}${writeWords(text)}\n`).join("");
}
