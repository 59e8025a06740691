import { accessSync, constants, readFileSync, readlinkSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { orElse } from "../../base/errors/errors.js";
import { fingerprint } from "../../base/text/text.js";
import { blobIds, entryAt, HASH_LENGTH, LARGE_BYTES, sampleFile } from "../files/content-hash.js";
import { type GitSite, git, gitForPaths, isObjectId, LOG, records, tryGit } from "./run-git.js";
import { isOtherWorktree, pathspec, readTree, type Scope } from "./work-status.js";

export interface Hashed {
  /** Null for what is gone. */
  hashes: Map<string, string | null>;
  /** Files that may not be read, so that only their size is known. */
  unread: string[];
}

const MAX_COMPARED_BYTES = 16 * 1024 * 1024;
const MAX_QUICK_BYTES = 512 * 1024;
/** Many middling files are as slow as one large one. Past this much, the largest are sampled too. */
const MAX_HASHED_BYTES = 8 * LARGE_BYTES;
const NEVER_SAMPLED_BYTES = 1024 * 1024;

/** Git's ids for what is on the disk now, so that committing it changes none. A large file gets a sample instead. */
export function hashOnDisk(scope: Scope, paths: readonly string[]): Hashed {
  const hashed: Hashed = { hashes: new Map(), unread: [] };
  const files: { path: string; size: number }[] = [];
  for (const path of paths) {
    const full = join(scope.root, path);
    const entry = entryAt(full);
    let hash: string | null = null;
    if (entry?.isSymbolicLink()) hash = linkId(scope, full);
    else if (entry?.isDirectory()) hash = nestedCommit(scope, path);
    else if (entry?.isFile() && isReadable(full)) files.push({ path, size: entry.size });
    else if (entry?.isFile()) {
      hash = fingerprint(`unreadable ${entry.size}`);
      hashed.unread.push(path);
    }
    hashed.hashes.set(path, hash);
  }
  let room = MAX_HASHED_BYTES;
  const whole: string[] = [];
  for (const { path, size } of files.sort((a, b) => a.size - b.size)) {
    room -= size;
    if (size <= NEVER_SAMPLED_BYTES || (size <= LARGE_BYTES && room >= 0)) whole.push(path);
    else hashed.hashes.set(path, sampleFile(join(scope.root, path)));
  }
  for (const [path, id] of blobIdsOf(scope, whole)) hashed.hashes.set(path, id);
  return hashed;
}

/** Reads each file whole, through the filters and line-end rules that git would apply. */
export function blobIdsOf(site: GitSite, paths: readonly string[]): Map<string, string> {
  const ids = gitForPaths(site, ["hash-object"], paths).split("\n");
  return new Map(paths.map((path, index) => [path, ids[index]?.slice(0, HASH_LENGTH) ?? ""]));
}

const objectFormats = new WeakMap<Scope, "sha1" | "sha256">();

function linkId(scope: Scope, path: string): string {
  const format =
    objectFormats.get(scope) ?? (git(scope, ["rev-parse", "--show-object-format"]) === "sha256\n" ? "sha256" : "sha1");
  objectFormats.set(scope, format);
  return blobIds(readlinkSync(path, "buffer"))[format];
}

export function isNestedRepository(scope: Scope, path: string): boolean {
  const full = join(scope.root, path);
  return entryAt(full)?.isDirectory() === true && !!entryAt(join(full, ".git")) && !isOtherWorktree(scope, path);
}

/** Where its `.git` is damaged, git must fail, and not go on to the repository around it. */
export function nestedSite({ root, env, settings }: GitSite, path: string): GitSite {
  const top = resolve(root, path);
  return { root: top, env: { ...env, GIT_CEILING_DIRECTORIES: dirname(top) }, settings };
}

/** Git counts a repository inside this one as its commit. */
function nestedCommit(scope: Scope, path: string): string | null {
  if (!isNestedRepository(scope, path)) return null;
  return tryGit(nestedSite(scope, path), ["rev-parse", "HEAD"])?.slice(0, HASH_LENGTH) ?? null;
}

/** A hash of the commit and of the bytes that may differ from it, made without git. Undefined where that would be slow. */
export function quickDigest({ root }: Scope, commit: string | null, paths: readonly string[]): string | undefined {
  let room = MAX_QUICK_BYTES;
  const parts = [commit];
  for (const path of paths.toSorted()) {
    const full = join(root, path);
    const entry = entryAt(full);
    room -= 4096 + (entry?.size ?? 0);
    if (room < 0 || (entry && !(entry.isFile() && isReadable(full)))) return undefined;
    parts.push(path, entry ? fingerprint(readFileSync(full, "latin1")) : null);
  }
  return fingerprint(JSON.stringify(parts));
}

function isReadable(path: string): boolean {
  return orElse(false, () => accessSync(path, constants.R_OK)) !== false;
}

/** Null when the commit is gone. */
export function commitTree(scope: Scope, commit: string): Map<string, string> | null {
  const listing = isObjectId(commit) ? tryGit(scope, ["ls-tree", "-r", "-z", commit]) : null;
  return listing === null ? null : readTree(scope, listing, 2);
}

/** The size of a file that git has stored. */
export function storedSize(site: GitSite, id: string): number | undefined {
  const size = /^[0-9a-f]+$/.test(id) ? tryGit(site, ["cat-file", "-s", id]) : null;
  return size === null ? undefined : Number(size);
}

/** True when a file, given other line ends, would have that id. */
export function differsOnlyInLineEnds({ root }: Scope, path: string, id: string): boolean {
  const full = join(root, path);
  const entry = entryAt(full);
  if (!entry?.isFile() || entry.size > MAX_COMPARED_BYTES || !isReadable(full)) return false;
  const content = readFileSync(full, "latin1");
  if (content.includes("\0")) return false;
  return ["\n", "\r\n"].some((ending) =>
    Object.values(blobIds(Buffer.from(content.replace(/\r?\n/g, ending), "latin1"))).includes(id),
  );
}

/** `abc1234 Subject` for the commits after one, newest first; null when that one is gone. */
export function commitsSince(scope: Scope, commit: string | null, most: number): string[] | null {
  if (commit !== null && !isObjectId(commit)) return null;
  const range = commit === null ? "HEAD" : `${commit}..HEAD`;
  const log = tryGit(scope, [...LOG, "--format=%h %s", `--max-count=${most}`, range, ...pathspec(scope)]);
  return log === null ? null : records(log);
}
