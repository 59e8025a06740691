import { someOf } from "../../base/text/text.js";
import type { ResumeFinding } from "../../spec/schema/shapes.js";

/** Content hashes by path. */
export type Tree = ReadonlyMap<string, string>;

export type FileChange =
  { kind: "changed" | "added" | "removed"; path: string } | { kind: "renamed"; path: string; from: string };

/** The hashes of an empty file, which say nothing about where it came from. */
const EMPTY = ["e69de29bb2d1d643", "473a0f4c3be8a936"];

export function compareTrees(before: Tree, after: Tree): FileChange[] {
  const gone = new Map<string, string[]>();
  for (const [path, hash] of before) {
    if (after.has(path)) continue;
    const paths = gone.get(hash);
    if (paths) paths.push(path);
    else gone.set(hash, [path]);
  }
  const changes: FileChange[] = [];
  for (const [path, hash] of after) {
    if (before.get(path) === hash) continue;
    const from = before.has(path) || EMPTY.includes(hash) ? undefined : gone.get(hash)?.pop();
    changes.push(from ? { kind: "renamed", path, from } : { kind: before.has(path) ? "changed" : "added", path });
  }
  for (const path of [...gone.values()].flat()) changes.push({ kind: "removed", path });
  return changes.sort((a, b) => (a.path < b.path ? -1 : 1));
}

const ADVICE = {
  changed: "read what changed before you rely on the handoff",
  added: "check whether it is part of this work",
  removed: "check whether it was stashed or deleted on purpose",
  renamed: "use the new path",
};

export function describeChange({ kind, path, from }: { kind: string; path: string; from?: string }): string {
  return from ? `${from} was renamed to ${path}` : `${path} was ${kind}`;
}

export function changeFinding(change: FileChange): ResumeFinding {
  return { code: `file_${change.kind}`, message: describeChange(change), path: change.path, fix: ADVICE[change.kind] };
}

export function lostKeyFileFinding(path: string, changes: readonly FileChange[]): ResumeFinding {
  const moved = changes.find((change) => change.kind === "renamed" && change.from === path);
  const fix = "stop and ask; then restore it, or record a checkpoint with the right --file";
  return moved
    ? { code: "key_file_renamed", message: `key file ${path} was renamed to ${moved.path}`, path, fix }
    : { code: "key_file_missing", message: `key file ${path} is missing`, path, fix };
}

export function notComparable(message: string): ResumeFinding {
  return { code: "not_comparable", message, fix: "check the evidence yourself, then record a checkpoint" };
}

/** Names what a verdict does not cover. */
export function notCompared(paths: readonly string[], cause: string): ResumeFinding[] {
  const message = `not compared, since ${cause}: ${someOf(paths)}`;
  return paths.length > 0 ? [{ code: "not_compared", message, fix: "check that yourself" }] : [];
}

export function partlyCompared(paths: readonly string[]): ResumeFinding[] {
  const message = `very large, so compared only by size and by samples of the content: ${someOf(paths)}`;
  return paths.length > 0 ? [{ code: "partly_compared", message }] : [];
}
