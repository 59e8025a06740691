import { readdirSync } from "node:fs";
import { join } from "node:path";
import { unique } from "../../base/text/text.js";
import type { GitSnapshot } from "../../spec/schema/shapes.js";
import { entryAt, isSample } from "../../system/files/content-hash.js";
import { hashOnDisk, isNestedRepository, nestedSite, quickDigest } from "../../system/git/tree.js";
import {
  type Index,
  isOtherWorktree,
  readIndex,
  type Scope,
  type WorkStatus,
  workStatus,
} from "../../system/git/work-status.js";
import { crowdedFolders, digestOf, withFoldedFolders } from "./crowded-folders.js";
import type { Tree } from "./file-changes.js";

/** A snapshot without this `method` knows nothing of nested repositories' files, unwatched files or samples. */
export const METHOD = 2;
/** In place of a hash, for a nested repository in which git fails. */
export const UNREAD = "unread";
/** In place of a hash, for a submodule whose folder is empty. */
export const NOT_CHECKED_OUT = "not checked out";
/** Past this, only the digest tells of the rest. */
const MAX_LISTED_FILES = 2000;

/** What git says of a work tree, before any file is hashed. */
export interface Listing {
  status: WorkStatus;
  index: Index;
  /** Made when it is first asked for, since any number of snapshots may be held against it. */
  quick?: { digest: string | undefined };
}

export interface CodeState {
  snapshot: GitSnapshot;
  /** The hash of every file. */
  tree: Tree;
  /** The unwatched files that differ from the index, each with its id there. */
  hidden: Tree;
  /** What could not be read. */
  unread: string[];
}

type Entries = Map<string, string | null>;

export function listCode(scope: Scope): Listing {
  return { status: workStatus(scope), index: readIndex(scope) };
}

export function readCode(scope: Scope, listing = listCode(scope)): CodeState {
  const { branch, commit } = listing.status;
  const ids = listing.index.ids();
  const { hashes, listed, nested, hidden, unread } = readUncommitted(scope, listing, () => ids);
  const tree = overlay(ids, hashes);
  const sampled = [...listed, ...nested].filter(([, hash]) => isSample(hash));
  const times = sampled.map(([path]) => [path, modifiedAt(scope, path)]);
  const snapshot: GitSnapshot = {
    method: METHOD,
    branch,
    commit,
    digest: digestOf(tree),
    uncommitted: Object.fromEntries(firstOf(listed)),
    partial: listed.size > MAX_LISTED_FILES || undefined,
    nested: nested.size > 0 ? Object.fromEntries(nested) : undefined,
    sampled: times.length > 0 ? Object.fromEntries(times) : undefined,
    glance: quickDigestOf(scope, listing),
  };
  return { snapshot, tree, hidden, unread };
}

function modifiedAt({ root }: Scope, path: string): number {
  return Math.floor(entryAt(join(root, path))?.mtimeMs ?? 0);
}

/** A snapshot stores this as `glance`. */
function quickDigestOf(scope: Scope, listing: Listing): string | undefined {
  const { status, index } = listing;
  if (index.submodules.length + status.unread.length > 0) return undefined;
  listing.quick ??= { digest: quickDigest(scope, status.commit, [...status.uncommitted, ...index.unwatched]) };
  return listing.quick.digest;
}

/** True when the code is certainly as recorded. It takes no further call of git. */
export function stillHolds(scope: Scope, listing: Listing, { glance }: GitSnapshot): boolean {
  return glance !== undefined && glance === quickDigestOf(scope, listing);
}

/** As many entries as a snapshot lists. Folders and samples come first, since the digest can't be checked without them. */
function firstOf(listed: Entries): [string, string | null][] {
  const weight = ([path, hash]: [string, string | null]): number => Number(path.endsWith("/") || isSample(hash));
  const entries = [...listed];
  return listed.size > MAX_LISTED_FILES
    ? entries.sort((a, b) => weight(b) - weight(a)).slice(0, MAX_LISTED_FILES)
    : entries;
}

interface Uncommitted extends Pick<CodeState, "hidden" | "unread"> {
  hashes: Entries;
  /** `hashes`, with crowded folders folded. */
  listed: Entries;
  /** The same for all the repositories inside this one. */
  nested: Entries;
}

function readUncommitted(scope: Scope, { status, index }: Listing, ids: () => Tree): Uncommitted {
  // `git add -A` takes another worktree for a submodule.
  const worktrees = index.submodules.filter((path) => isOtherWorktree(scope, path));
  const paths = unique([...status.uncommitted, ...index.unwatched, ...worktrees]);
  const { hashes, unread } = hashOnDisk(scope, paths);
  const hidden = new Map<string, string>();
  const shown = new Set(status.uncommitted);
  const unwatched = index.unwatched.filter((path) => !shown.has(path));
  const tracked = unwatched.length > 0 ? ids() : undefined;
  for (const path of unwatched) {
    const id = tracked?.get(path) ?? "";
    if (hashes.get(path) === id) hashes.delete(path);
    else hidden.set(path, id);
  }
  const present = status.uncommitted.filter((path) => hashes.get(path));
  const listed = withFoldedFolders(hashes, crowdedFolders(present, ids), isSample);
  const found: Uncommitted = { hashes, listed, nested: new Map(), hidden, unread: [...status.unread, ...unread] };
  for (const path of unique([...index.submodules, ...paths]))
    if (isNestedRepository(scope, path)) addNested(scope, `${path}/`, found);
    else if (index.submodules.includes(path) && !worktrees.includes(path)) addAbsent(scope, `${path}/`, found);
  return found;
}

/** Git does not look into the folder of a submodule that is not checked out, whatever lies there. */
function addAbsent({ root }: Scope, folder: string, { nested, unread }: Uncommitted): void {
  const isEmpty = !entryAt(join(root, folder))?.isDirectory() || readdirSync(join(root, folder)).length === 0;
  nested.set(folder, isEmpty ? NOT_CHECKED_OUT : UNREAD);
  if (!isEmpty) unread.push(folder);
}

function addNested(outer: Scope, folder: string, { nested, unread }: Uncommitted): void {
  const scope: Scope = {
    ...outer,
    ...nestedSite(outer, folder),
    prefix: "",
    excluded: undefined,
    ignores: (path) => outer.ignores(folder + path),
  };
  try {
    const listing = listCode(scope);
    const inner = readUncommitted(scope, listing, listing.index.ids);
    const own = inner.listed.size > MAX_LISTED_FILES ? [["", digestOf(inner.listed)] as const] : inner.listed;
    for (const [path, hash] of [...own, ...inner.nested]) nested.set(folder + path, hash);
    unread.push(...inner.unread.map((path) => folder + path));
  } catch {
    // When git fails in one repository, the rest are still compared.
    nested.set(folder, UNREAD);
    unread.push(folder);
  }
}

export function overlay(tree: Map<string, string>, changes: Iterable<[string, string | null]>): Map<string, string> {
  for (const [path, hash] of changes) {
    if (hash === null) tree.delete(path);
    else tree.set(path, hash);
  }
  return tree;
}
