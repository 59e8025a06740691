import { fingerprint } from "../../base/text/text.js";
import type { Tree } from "./file-changes.js";

/*
 * A checkpoint lists each uncommitted file. An unignored node_modules would add 90 KB to the journal every time,
 * so such a folder is folded: one entry, whose path ends in a slash, stands for all that is in it.
 */

const DEPENDENCIES = /^(?:.*?\/)??(?:node_modules|bower_components|\.pnpm-store|\.?venv|site-packages)\//;
const MOST_FILES = 500;

export function digestOf(entries: Iterable<[string, string | null]>): string {
  const lines = Array.from(entries, ([path, hash]) => `${path}\0${hash}`);
  return fingerprint(lines.sort().join("\n"));
}

/** `a/b/` and `a/` for `a/b/c`. */
export function foldersOf(path: string): string[] {
  return Array.from(path.matchAll(/\//g), ({ index }) => path.slice(0, index + 1)).reverse();
}

/** The folders of dependencies or of very many files, of which git tracks nothing. */
export function crowdedFolders(uncommitted: readonly string[], tracked: () => Tree): string[] {
  if (uncommitted.length <= MOST_FILES && !uncommitted.some((path) => DEPENDENCIES.test(path))) return [];
  const inUse = new Set<string>();
  for (const path of tracked().keys()) for (const folder of foldersOf(path)) inUse.add(folder);
  const crowded = new Set<string>();
  const counts = new Map<string, number>();
  const count = (path: string, files: number): void => {
    for (const folder of foldersOf(path)) counts.set(folder, (counts.get(folder) ?? 0) + files);
  };
  for (const path of uncommitted) {
    const dependencies = DEPENDENCIES.exec(path)?.[0];
    if (dependencies && !inUse.has(dependencies)) crowded.add(dependencies);
    else count(path, 1);
  }
  // Deepest first, so that the files beside a crowded folder keep their names.
  for (const folder of [...counts.keys()].sort((a, b) => b.length - a.length)) {
    const files = counts.get(folder) ?? 0;
    if (files <= MOST_FILES || inUse.has(folder)) continue;
    crowded.add(folder);
    count(folder, -files);
  }
  return [...crowded].sort();
}

/** The entries with each of the folders as one. A file that is gone keeps its own, and so does one that `staysApart`. */
export function withFoldedFolders<Hash extends string | null>(
  entries: ReadonlyMap<string, Hash>,
  folders: readonly string[],
  staysApart: (hash: Hash) => boolean,
): Map<string, Hash | string> {
  if (folders.length === 0) return new Map(entries);
  const contents = new Map(folders.map((folder): [string, [string, string][]] => [folder, []]));
  const folded = new Map<string, Hash | string>();
  for (const [path, hash] of entries) {
    const folder = foldersOf(path).find((each) => contents.has(each));
    if (folder === undefined || hash === null || staysApart(hash)) folded.set(path, hash);
    else contents.get(folder)?.push([path, hash]);
  }
  for (const [folder, files] of contents) if (files.length > 0) folded.set(folder, digestOf(files));
  return folded;
}

export function foldedIn(listed: object): string[] {
  return Object.keys(listed).filter((path) => path.endsWith("/"));
}
