import { existsSync } from "node:fs";
import { basename, join, posix } from "node:path";
import { orElse } from "../../base/errors/errors.js";
import { unique } from "../../base/text/text.js";
import { knownHash, taskTextHash } from "../../spec/identity/wording.js";
import { replay } from "../../spec/journal/event-list.js";
import { readJournal } from "../../spec/journal/journal-file.js";
import { readTasks } from "../../spec/tasks/read.js";
import { filesBelow } from "../../system/files/files-below.js";
import { isWithin } from "../../system/files/paths.js";
import { readText } from "../../system/files/read-file.js";
import { MARKDOWN_FILE } from "../../system/files/read-markdown.js";
import { objectId, records, tryGit } from "../../system/git/run-git.js";
import { journalText } from "../read/read-spec.js";
import { isAmongSpecs, type SpecFolder } from "../workspace/locate.js";
import type { Workspace } from "../workspace/workspace.js";
import { isPlan, linkedLists, pointersOf } from "./documents.js";
import type { Pointer } from "./pointer.js";

/* Finds another tool's task list after that tool has renamed or archived it. */

/** OpenSpec puts the day before a change's name when it archives it. */
export const ARCHIVE_DATE = /^(\d{4}-\d\d-\d\d)-/;

export function undatedName(path: string): string {
  return basename(path).replace(ARCHIVE_DATE, "");
}

/** Builds a measure, from 0 to 1, of how many of the tasks that a spec's journal knows are in a list. */
export function taskLikeness(
  { root }: Workspace,
  { dir }: SpecFolder,
): ((text: string, asTicked?: boolean) => number) | undefined {
  const records = [...replay(readJournal(journalText(root, dir)).events).tasks.values()];
  const known = records.filter((record) => record.mark !== null && knownHash(record) !== undefined);
  if (known.length === 0) return undefined;
  return (text, asTicked = false) => {
    const marks = new Map(orElse([], () => readTasks(text).tasks).map((task) => [taskTextHash(task), task.mark]));
    const found = known.filter((record) => marks.has(knownHash(record) ?? ""));
    const isBehind = found.some((record) => record.mark === "x" && marks.get(knownHash(record) ?? "") !== "x");
    return asTicked && isBehind ? 0 : found.length / known.length;
  };
}

function textAt({ root }: Workspace, path: string): string | undefined {
  return orElse(undefined, () => readText(root, join(root, path))?.text);
}

function listsOfOthers(workspace: Workspace, folder: SpecFolder): string[] {
  return linkedLists(workspace).flatMap(({ id, list }) => (id === folder.id ? [] : list));
}

/** True where a path still has this spec's list, and not that of other work which took its name. */
export function holdsItsTasks(workspace: Workspace, folder: SpecFolder, path: string): boolean {
  if (listsOfOthers(workspace, folder).includes(path)) return false;
  const likeness = taskLikeness(workspace, folder);
  return likeness
    ? likeness(textAt(workspace, path) ?? "") >= 0.5
    : existsSync(join(workspace.root, posix.dirname(path)));
}

/** The last commit that had a file. */
export function lastCommitWith(workspace: Workspace, path: string): string | undefined {
  const last =
    workspace.gitTop && tryGit(workspace, ["rev-list", "--max-count=1", "HEAD", "--", `:(literal)${path}`])?.trim();
  return last ? ["HEAD", `${last}^`].find((commit) => objectId(workspace, `${commit}:./${path}`)) : undefined;
}

/** A spec's pointers as they should be, where its documents have one clear new place. */
export function movedPointers(workspace: Workspace, folder: SpecFolder): Map<string, Pointer> | undefined {
  const pointers = pointersOf(workspace, folder);
  const from = pointers.get("tasks.md")?.target;
  if (from === undefined) return undefined;
  const beside = (list: string, target: string): string =>
    isPlan(pointers) ? list : posix.join(posix.dirname(list), posix.basename(target));
  // Where a person has corrected the tasks' pointer, the others follow it.
  const isThere =
    holdsItsTasks(workspace, folder, from) && (!isPlan(pointers) || textAt(workspace, from) !== undefined);
  const list = isThere ? from : newPlace(workspace, folder, pointers, beside);
  const moved = [...pointers].map(
    ([name, pointer]) => [name, { ...pointer, target: beside(list ?? from, pointer.target) }] as const,
  );
  return moved.some(([name, { target }]) => target !== pointers.get(name)?.target) ? new Map(moved) : undefined;
}

function newPlace(
  workspace: Workspace,
  folder: SpecFolder,
  pointers: ReadonlyMap<string, Pointer>,
  beside: (list: string, target: string) => string,
): string | undefined {
  const targets = [...pointers.values()].map(({ target }) => target);
  const [from = ""] = targets;
  const [likeness, others] = [taskLikeness(workspace, folder), listsOfOthers(workspace, folder)];
  const written = [...pointers.values()].find(({ isAwaited }) => !isAwaited)?.target ?? from;
  const commit = lastCommitWith(workspace, written);
  const idAt = (path: string): string | undefined =>
    (commit && objectId(workspace, `${commit}:./${path}`)) || undefined;
  const lastText = commit && !likeness ? tryGit(workspace, ["cat-file", "blob", `${commit}:./${written}`]) : null;
  const nameOf = (path: string): string => undatedName(isPlan(pointers) ? path : posix.dirname(path));
  const scoreOf = (path: string): number => {
    const text = textAt(workspace, path) ?? "";
    if (nameOf(path) === nameOf(from) && !likeness) return 2;
    if (nameOf(path) === nameOf(from) && likeness?.(text)) return 1 + likeness(text);
    // Lists share tasks such as "Write tests". But one that stood beside this one is other work.
    const share = likeness ? likeness(text, true) : Number(textAt(workspace, beside(path, written)) === lastText);
    return share > 0.75 && !idAt(beside(path, written)) ? share : 0;
  };
  const names = targets.map((target) => posix.basename(target));
  const places = markdownFiles(workspace).flatMap((path) =>
    isPlan(pointers) || names.includes(posix.basename(path)) ? beside(path, from) : [],
  );
  const [best, next] = unique(places)
    .filter((path) => !others.includes(path))
    .map((path) => ({ path, score: scoreOf(path) }))
    .sort((a, b) => b.score - a.score);
  return best && best.score > (next?.score ?? 0) ? best.path : undefined;
}

/** From the root, less the specs' own. */
function markdownFiles(workspace: Workspace): string[] {
  const { root, gitTop, localDir } = workspace;
  const listed = gitTop && tryGit(workspace, ["ls-files", "-z", "--cached", "--others", "--exclude-standard"]);
  const skips = (path: string): boolean => /^(?:\.git|node_modules)$/.test(basename(path));
  return (listed ? records(listed) : filesBelow(root, root, { skips, onError: () => {} })).filter(
    (path) =>
      MARKDOWN_FILE.test(path) &&
      existsSync(join(root, path)) &&
      !isWithin(localDir, join(root, path)) &&
      !isAmongSpecs(workspace, join(root, path)),
  );
}
