import { accessSync, constants, lstatSync, readFileSync, readlinkSync, type Stats } from "node:fs";
import { join } from "node:path";
import { fingerprint } from "../model/text.js";
import { blobIds, HASH_LENGTH } from "./content-hash.js";
import type { Site } from "./environment.js";
import { git, isObjectId, records, tryGit } from "./git.js";

/** The part of a work tree that counts as code. Paths are relative to `root`. */
export interface Scope extends Site {
  /** `root` from the top of the work tree, with a closing slash; empty at the top. */
  prefix: string;
  /** A folder to leave out. */
  excluded: string;
  ignores(path: string): boolean;
}

export interface WorkStatus {
  /** Null on a detached HEAD. */
  branch: string | null;
  /** Null before the first commit. */
  commit: string | null;
  /** The paths that differ from the commit. */
  uncommitted: string[];
}

const MAX_COMPARED_BYTES = 16 * 1024 * 1024;
const MAX_GLANCED_BYTES = 512 * 1024;
/** How many fields come before the path in each kind of `git status` record. */
const FIELDS_BEFORE_PATH: Record<string, number> = { "1": 8, u: 10, "?": 1 };

function pathspec({ excluded }: Scope): string[] {
  return ["--", ".", `:(exclude,literal)${excluded}`];
}

export function workStatus(scope: Scope): WorkStatus {
  const options = [
    "--porcelain=v2",
    "-z",
    "--branch",
    "--no-ahead-behind",
    "--no-renames",
    "--untracked-files=all",
    "--ignore-submodules=dirty",
  ];
  const status: WorkStatus = { branch: null, commit: null, uncommitted: [] };
  for (const record of records(git(scope, ["status", ...options, ...pathspec(scope)]))) {
    const fields = record.split(" ");
    const [kind = "", key, value = ""] = fields;
    if (kind !== "#") {
      const path = fields.slice(FIELDS_BEFORE_PATH[kind]).join(" ").slice(scope.prefix.length).replace(/\/$/, "");
      if (!scope.ignores(path)) status.uncommitted.push(path);
    } else if (key === "branch.oid" && isObjectId(value)) status.commit = value;
    else if (key === "branch.head" && value !== "(detached)") status.branch = value;
  }
  return status;
}

/** Git's ids for what is on the disk now, so that committing it changes none. Null for what is gone. */
export function hashUncommitted(scope: Scope, paths: readonly string[]): Map<string, string | null> {
  const hashes = new Map<string, string | null>();
  const files: string[] = [];
  for (const path of paths) {
    const full = join(scope.root, path);
    const entry = entryAt(full);
    if (entry?.isFile() && isReadable(full)) files.push(path);
    else hashes.set(path, entry ? (hashSpecial(scope, full, entry)?.slice(0, HASH_LENGTH) ?? null) : null);
  }
  if (files.length === 0) return hashes;
  // Git reads these paths from the top of the work tree, and unquotes them as C does.
  const quoted = files.map(
    (path) => `"${(scope.prefix + path).replace(/["\\]/g, "\\$&").replaceAll("\n", "\\n").replaceAll("\r", "\\r")}"\n`,
  );
  const ids = git(scope, ["hash-object", "--stdin-paths"], { input: quoted.join("") }).split("\n");
  for (const [index, path] of files.entries()) hashes.set(path, ids[index]?.slice(0, HASH_LENGTH) ?? null);
  return hashes;
}

/** A hash of the commit and of the bytes that differ from it, made without git. Undefined where that would be slow. */
export function glanceAt({ root }: Scope, { commit, uncommitted }: WorkStatus): string | undefined {
  let room = MAX_GLANCED_BYTES;
  const parts = [commit];
  for (const path of uncommitted.toSorted()) {
    const full = join(root, path);
    const entry = entryAt(full);
    room -= 4096 + (entry?.size ?? 0);
    if (room < 0 || (entry && !(entry.isFile() && isReadable(full)))) return undefined;
    parts.push(path, entry ? fingerprint(readFileSync(full, "latin1")) : null);
  }
  return fingerprint(JSON.stringify(parts));
}

function hashSpecial(scope: Scope, path: string, entry: Stats): string | null {
  if (entry.isSymbolicLink()) return git(scope, ["hash-object", "--stdin"], { input: readlinkSync(path) });
  if (!entry.isDirectory()) return fingerprint(`unreadable ${entry.size}`);
  // A submodule counts as its commit.
  return entryAt(join(path, ".git")) ? tryGit({ ...scope, root: path }, ["rev-parse", "HEAD"]) : null;
}

function entryAt(path: string): Stats | undefined {
  try {
    return lstatSync(path);
  } catch {
    return undefined;
  }
}

function isReadable(path: string): boolean {
  try {
    accessSync(path, constants.R_OK);
    return true;
  } catch {
    return false;
  }
}

export function indexTree(scope: Scope): Map<string, string> {
  return readTree(scope, git(scope, ["ls-files", "--stage", "-z", ...pathspec(scope)]), 1);
}

/** Null when the commit is gone. */
export function commitTree(scope: Scope, commit: string): Map<string, string> | null {
  const listing = isObjectId(commit) ? tryGit(scope, ["ls-tree", "-r", "-z", commit]) : null;
  return listing === null ? null : readTree(scope, listing, 2);
}

function readTree(scope: Scope, listing: string, idField: number): Map<string, string> {
  const tree = new Map<string, string>();
  for (const record of records(listing)) {
    const tab = record.indexOf("\t");
    const path = record.slice(tab + 1);
    if (!scope.ignores(path)) tree.set(path, record.slice(0, tab).split(" ")[idField]?.slice(0, HASH_LENGTH) ?? "");
  }
  return tree;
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
  const log = tryGit(scope, [
    "log",
    "-z",
    "--no-show-signature",
    "--format=%h %s",
    `--max-count=${most}`,
    range,
    ...pathspec(scope),
  ]);
  return log === null ? null : records(log);
}
