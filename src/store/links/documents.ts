import { existsSync } from "node:fs";
import { dirname, join, posix, resolve } from "node:path";
import { orElse, SpecctlError } from "../../base/errors/errors.js";
import { encode, PLAIN } from "../../base/text/encoding.js";
import { shellWord } from "../../base/text/text.js";
import { confine, fromRoot } from "../../system/files/paths.js";
import { readText, type TextFile } from "../../system/files/read-file.js";
import { MARKDOWN_FILE, type MarkdownFolder, readMarkdown } from "../../system/files/read-markdown.js";
import { writeAtomically } from "../../system/files/write-file.js";
import type { SpecFolder } from "../workspace/locate.js";
import { specFolders } from "../workspace/locate.js";
import type { Workspace } from "../workspace/workspace.js";
import { listAsLinked } from "./linked-list.js";
import { LINKABLE, type Pointer, pointerText, readPointer } from "./pointer.js";

/* Reads a spec's documents, wherever they are. */

export interface SpecDocument extends TextFile {
  /** Where a pointer led, from the root. */
  link?: string;
  /** The same for an archived spec, whose text is the one that the pointer has kept. */
  formerLink?: string;
}

export function readDocument({ root }: Workspace, folder: SpecFolder, name: string): SpecDocument | null {
  return behindPointer(root, folder, name, readText(root, join(folder.dir, name)));
}

/** The document for which a file of a spec's folder stands. Throws where a link is broken. */
export function behindPointer(
  root: string,
  { id, location, dir }: SpecFolder,
  name: string,
  file: TextFile | null,
): SpecDocument | null {
  const pointer = file && LINKABLE.some((each) => each === name) ? readPointer(file.text) : undefined;
  if (!file || !pointer) return file;
  const { target: link, kept, isAwaited } = pointer;
  if (location === "archive" && kept !== undefined)
    return { ...file, text: kept, bytes: encode(kept, file.form), formerLink: link };
  const path = targetPath(root, link);
  const found = readText(root, path);
  if (found) return { ...found, link };
  const hasFolder = existsSync(dirname(path));
  // Work can go on without a design, but not without its tasks.
  if (hasFolder && (isAwaited || name !== "tasks.md"))
    return { path, bytes: Buffer.alloc(0), text: "", form: PLAIN, link };
  throw new SpecctlError(
    "link_gone",
    `${fromRoot(root, join(dir, name))} is linked to ${isAwaited ? `a file in ${posix.dirname(link)}` : link}, which has moved or gone`,
    `specctl repair ${shellWord(id)}`,
  );
}

/** A cloned repository can hold any pointer, and marks are written to where it leads. */
export function targetPath(root: string, target: string): string {
  const path = confine(root, resolve(root, target));
  if (MARKDOWN_FILE.test(path) && !fromRoot(root, path).split("/").includes(".git")) return path;
  throw new SpecctlError("bad_link", `${target} is not a markdown document, so it can't be linked`, "link a .md file");
}

/** By name. Empty for a spec that is not linked. */
export function pointersOf({ root }: Workspace, { dir }: SpecFolder): Map<string, Pointer> {
  const pointers = new Map<string, Pointer>();
  for (const name of LINKABLE) {
    const pointer = orElse(undefined, () => readPointer(readText(root, join(dir, name))?.text ?? ""));
    if (pointer) pointers.set(name, pointer);
    // Every linked spec has one for its tasks.
    else if (pointers.size === 0) break;
  }
  return pointers;
}

/** Where a person finds a document, from the root. */
export function documentPath(workspace: Workspace, folder: SpecFolder, name: string): string {
  return documentPaths(workspace, folder)(name);
}

/** The same for several documents, with one reading of the pointers. */
export function documentPaths(workspace: Workspace, folder: SpecFolder): (name: string) => string {
  const pointers = folder.location === "active" ? pointersOf(workspace, folder) : undefined;
  return (name) => pointers?.get(name)?.target ?? fromRoot(workspace.root, join(folder.dir, name));
}

export async function writePointer(
  { root }: Workspace,
  { dir }: SpecFolder,
  name: string,
  pointer: Pointer,
): Promise<void> {
  await writeAtomically(root, join(dir, name), encode(pointerText(fromRoot(root, dir), pointer), PLAIN));
}

/** Lists the targets as linked, and writes the pointers. A search goes by the tasks' one, so after a crash that must still be the old. */
export async function repoint(
  workspace: Workspace,
  folder: SpecFolder,
  pointers: readonly [string, Pointer][],
): Promise<void> {
  await listAsLinked(
    workspace,
    pointers.map(([, { target }]) => target),
  );
  for (const [name, pointer] of pointers.toReversed()) await writePointer(workspace, folder, name, pointer);
}

/** Each active spec that is linked, with the path of its task list. */
export function linkedLists(workspace: Workspace): { id: string; list: string }[] {
  return specFolders(workspace, ["active"]).flatMap((folder) => {
    const list = pointersOf(workspace, folder).get("tasks.md")?.target;
    return list === undefined ? [] : { id: folder.id, list };
  });
}

/** A single plan is linked under two names, and has no design. */
export function isPlan(pointers: ReadonlyMap<string, Pointer>): boolean {
  return pointers.size > 0 && !pointers.has("design.md");
}

/** The markdown files of a spec, with each linked one in place of its pointer, and those that lie beside them. A single plan is there once, as tasks.md. */
export function specMarkdown(workspace: Workspace, folder: SpecFolder): MarkdownFolder {
  const { texts, errors, pathOf } = readMarkdown(workspace.root, folder.dir);
  const links = new Map<string, string>();
  const pointers = pointersOf(workspace, folder);
  for (const [name, { target }] of pointers) {
    texts.delete(name);
    if ([...links.values()].includes(target)) continue;
    links.set(name, target);
    try {
      const text = readDocument(workspace, folder, name)?.text;
      if (text) texts.set(name, text);
    } catch (error) {
      errors.set(join(folder.dir, name), error);
    }
  }
  const home = folder.location === "active" && !isPlan(pointers) ? links.get("tasks.md") : undefined;
  const beside = home === undefined ? undefined : readMarkdown(workspace.root, dirname(resolve(workspace.root, home)));
  for (const [name, text] of beside?.texts ?? []) {
    const path = beside?.pathOf(name) ?? name;
    const free = texts.has(name) || pointers.has(name) ? `original/${name}` : name;
    if ([...links.values()].includes(path)) continue;
    texts.set(free, text);
    links.set(free, path);
  }
  return { texts, errors, pathOf: (name) => (folder.location === "active" && links.get(name)) || pathOf(name) };
}
