import { existsSync } from "node:fs";
import { join, posix, sep } from "node:path";
import { entryAt, HASH_LENGTH } from "../files/content-hash.js";
import { commonDirectory, maybeSparse, workTreeTop, worktreesOf } from "./repository.js";
import { type GitSite, git, gitOutput, isObjectId, records } from "./run-git.js";

/** The part of a work tree that counts as code. Paths are relative to `root`. */
export interface Scope extends GitSite {
  /** `root` from the top of the work tree, with a closing slash; empty at the top. */
  prefix: string;
  /** A folder to leave out. */
  excluded?: string;
  /** A folder's path ends in a slash here. */
  ignores(path: string): boolean;
}

export interface WorkStatus {
  /** Null on a detached HEAD. */
  branch: string | null;
  /** Null before the first commit. */
  commit: string | null;
  /** The paths that differ from the commit. */
  uncommitted: string[];
  hasConflicts: boolean;
  /** Folders that git could not open, and files whose names are not UTF-8. */
  unread: string[];
}

/** What git tracks, and what its status does not tell of that. */
export interface Index {
  ids(): Map<string, string>;
  /** Files that git is told not to look at, by `skip-worktree` or `assume-unchanged`. */
  unwatched: string[];
  submodules: string[];
}

/** How many fields come before the path in each kind of `git status` record. */
const FIELDS_BEFORE_PATH: Record<string, number> = { "1": 8, u: 10, "?": 1 };
const STATUS = ["status", "--porcelain=v2", "-z", "--branch", "--no-ahead-behind", "--no-renames"];

export function pathspec({ excluded }: Scope): string[] {
  return ["--", ".", ...(excluded === undefined ? [] : [`:(exclude,literal)${excluded}`])];
}

export function workStatus(scope: Scope): WorkStatus {
  const options = ["--untracked-files=all", "--ignore-submodules=dirty"];
  const { stdout, stderr } = gitOutput(scope, [...STATUS, ...options, ...pathspec(scope)]);
  const status: WorkStatus = { branch: null, commit: null, uncommitted: [], hasConflicts: false, unread: [] };
  let worktrees: string[] | undefined;
  for (const record of records(stdout)) {
    const fields = record.split(" ");
    const [kind = "", key, value = ""] = fields;
    if (kind === "#") {
      if (key === "branch.oid" && isObjectId(value)) status.commit = value;
      else if (key === "branch.head" && value !== "(detached)") status.branch = value;
      continue;
    }
    const shown = fields.slice(FIELDS_BEFORE_PATH[kind]).join(" ").slice(scope.prefix.length);
    const path = shown.replace(/\/$/, "");
    status.hasConflicts ||= kind === "u";
    if (scope.ignores(value.startsWith("S") ? `${path}/` : shown)) continue;
    if (kind === "?") worktrees ??= worktreesInside(scope);
    if (kind === "?" && worktrees?.some((folder) => shown.startsWith(folder))) continue;
    if (path !== shown && isOtherWorktree(scope, path)) continue;
    status.uncommitted.push(path);
    if (path.includes("\ufffd") && !entryAt(join(scope.root, path))) status.unread.push(path);
  }
  for (const [, folder = ""] of stderr.matchAll(/^warning: could not open directory '(.*)': /gm)) {
    const path = folder.slice(scope.prefix.length);
    if (!scope.ignores(path)) status.unread.push(path);
  }
  return status;
}

/** Once the folder around it was moved, git lists another worktree's files one by one. */
function worktreesInside({ root }: Scope): string[] {
  const common = commonDirectory(workTreeTop(root) ?? root);
  const inside = (common ? worktreesOf(common).tops : []).filter((top) => top.startsWith(root + sep));
  return inside.map((top) => `${top.slice(root.length + 1).replaceAll(sep, "/")}/`);
}

/** Agents' hosts put worktrees inside the main one. What happens there is no change to this one. */
export function isOtherWorktree({ root }: Scope, path: string): boolean {
  if (!entryAt(join(root, path, ".git"))?.isFile()) return false;
  const common = commonDirectory(join(root, path));
  return common !== null && common === commonDirectory(workTreeTop(root) ?? root);
}

export function readIndex(scope: Scope): Index {
  const listing = git(scope, ["ls-files", "--stage", "-v", "-z", ...pathspec(scope)]);
  const index: Index = { ids: () => readTree(scope, listing, 2), unwatched: [], submodules: [] };
  const isSparse = maybeSparse(workTreeTop(scope.root));
  const folders = new Map<string, boolean>();
  // A sparse checkout leaves out whole folders, so one look serves for all their files.
  const isOnDisk = (path: string): boolean => {
    const folder = posix.dirname(path);
    if (!folders.has(folder)) folders.set(folder, existsSync(join(scope.root, folder)));
    return folders.get(folder) === true && entryAt(join(scope.root, path)) !== undefined;
  };
  for (const [, tag, isSubmodule, path = ""] of `\0${listing}`.matchAll(/\0(?:([Sa-z])|. (160000))[^\t]*\t([^\0]+)/g)) {
    if (scope.ignores(isSubmodule ? `${path}/` : path)) continue;
    if (isSubmodule) index.submodules.push(path);
    else if (tag?.toUpperCase() !== "S" || !isSparse || isOnDisk(path)) index.unwatched.push(path);
  }
  return index;
}

/** The ids by path in a listing of `ls-files` or `ls-tree`. */
export function readTree(scope: Scope, listing: string, idField: number): Map<string, string> {
  const tree = new Map<string, string>();
  for (const record of records(listing)) {
    const tab = record.indexOf("\t");
    const [path, fields] = [record.slice(tab + 1), record.slice(0, tab).split(" ")];
    if (!scope.ignores(fields.includes("160000") ? `${path}/` : path))
      tree.set(path, fields[idField]?.slice(0, HASH_LENGTH) ?? "");
  }
  return tree;
}

/** The files with unsettled conflicts anywhere in the work tree, from `root`. */
export function conflictedFiles(site: GitSite): string[] {
  const listing = records(git(site, ["ls-files", "--unmerged", "-z", "--", ":/"]));
  return [...new Set(listing.map((record) => record.slice(record.indexOf("\t") + 1)))];
}
