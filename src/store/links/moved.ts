import { existsSync } from "node:fs";
import { basename, join, posix } from "node:path";
import { orElse } from "../../base/errors/errors.js";
import { knownHash, taskTextHash } from "../../spec/identity/wording.js";
import { replay } from "../../spec/journal/event-list.js";
import { readJournal } from "../../spec/journal/journal-file.js";
import { readTasks } from "../../spec/tasks/read.js";
import { filesBelow } from "../../system/files/files-below.js";
import { isWithin } from "../../system/files/paths.js";
import { readText } from "../../system/files/read-file.js";
import { records, tryGit } from "../../system/git/run-git.js";
import { journalText } from "../read/read-spec.js";
import { folderAt, LOCATIONS, type SpecFolder, specFolders } from "../workspace/locate.js";
import type { Workspace } from "../workspace/workspace.js";
import { pointersOf } from "./documents.js";
import type { Pointer } from "./pointer.js";

/* Finds another tool's task list after that tool has renamed or archived it. */

/** OpenSpec puts the day before a change's name when it archives it. */
export const ARCHIVE_DATE = /^(\d{4}-\d\d-\d\d)-/;

export function undatedName(path: string): string {
  return basename(path).replace(ARCHIVE_DATE, "");
}

/** Builds a measure, from 0 to 1, of how many of the tasks that a spec's journal knows are in a list. */
export function taskLikeness({ root }: Workspace, { dir }: SpecFolder): ((text: string) => number) | undefined {
  const records = [...replay(readJournal(journalText(root, dir)).events).tasks.values()];
  const known = records.flatMap((record) => (record.mark === null ? [] : (knownHash(record) ?? [])));
  if (known.length === 0) return undefined;
  return (text) => {
    const found = new Set(orElse([], () => readTasks(text).tasks).map(taskTextHash));
    return known.filter((hash) => found.has(hash)).length / known.length;
  };
}

/** A spec's pointers as they should be, where its tasks have one clear new place. */
export function movedPointers(workspace: Workspace, folder: SpecFolder): Map<string, Pointer> | undefined {
  const { root } = workspace;
  const pointers = pointersOf(workspace, folder);
  const from = pointers.get("tasks.md")?.target;
  if (from === undefined) return undefined;
  const likeness = taskLikeness(workspace, folder);
  const shareIn = (path: string): number =>
    likeness?.(orElse("", () => readText(root, join(root, path))?.text ?? "")) ?? 0;
  const isGone = [...pointers.values()].some(
    ({ target, isAwaited }) => !existsSync(join(root, isAwaited ? posix.dirname(target) : target)),
  );
  // A name can be used again for other work, once the earlier has been archived.
  if (shareIn(from) > 0 || !(isGone || likeness)) return undefined;

  const isPlan = pointers.get("requirements.md")?.target === from;
  const names = [...pointers.values()].map(({ target }) => posix.basename(target));
  const others = specFolders(workspace, ["active"]).map(
    (other) => pointersOf(workspace, other).get("tasks.md")?.target,
  );
  const places = markdownFiles(workspace).flatMap((path) =>
    isPlan ? path : names.includes(posix.basename(path)) ? posix.join(posix.dirname(path), posix.basename(from)) : [],
  );
  const nameOf = (path: string): string => undatedName(isPlan ? path : posix.dirname(path));
  const scored = [...new Set(places)]
    .filter((path) => !others.includes(path))
    .map((path) => ({ path, share: shareIn(path), isNamesake: nameOf(path) === nameOf(from) }))
    .filter(({ share, isNamesake }) => share >= 0.5 || (isNamesake && (share > 0 || !likeness)))
    .map(({ path, share, isNamesake }) => ({ path, score: share + Number(isNamesake) }))
    .sort((a, b) => b.score - a.score);
  const [best, next] = scored;
  if (!best || best.score === next?.score) return undefined;
  const moved = (target: string): string =>
    target === from ? best.path : posix.join(posix.dirname(best.path), posix.basename(target));
  return new Map([...pointers].map(([name, pointer]) => [name, { ...pointer, target: moved(pointer.target) }]));
}

/** From the root, less the specs' own. */
function markdownFiles(workspace: Workspace): string[] {
  const { root, gitTop, localDir } = workspace;
  const listed = gitTop && tryGit(workspace, ["ls-files", "-z", "--cached", "--others", "--exclude-standard"]);
  const skips = (path: string): boolean => /^(?:\.git|node_modules)$/.test(basename(path));
  const ours = [localDir, ...LOCATIONS.map((location) => folderAt(workspace, location, "").dir)];
  return (listed ? records(listed) : filesBelow(root, root, { skips, onError: () => {} })).filter(
    (path) =>
      /\.(?:md|markdown)$/i.test(path) &&
      existsSync(join(root, path)) &&
      !ours.some((dir) => isWithin(dir, join(root, path))),
  );
}
