import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";
import { orElse } from "../../base/errors/errors.js";

// Read from the disk rather than asked of git: starting it would cost a tenth of a command's time.

/** The top of the git work tree that holds a folder. */
export function workTreeTop(folder: string): string | null {
  const entry = join(folder, ".git");
  // While a command runs, Codex puts an empty .git in each folder that it may write to. Git passes over those too.
  const isRepository = existsSync(join(entry, "HEAD")) || (existsSync(entry) && statSync(entry).isFile());
  if (isRepository) return folder;
  return dirname(folder) === folder ? null : workTreeTop(dirname(folder));
}

/** Where one of git's one-line files leads; null where there is no such file. */
function pointedTo(file: string): string | null {
  const text = orElse(null, () =>
    statSync(file, { throwIfNoEntry: false })?.isFile() ? readFileSync(file, "utf8") : null,
  );
  return text === null ? null : resolve(dirname(file), text.replace(/^gitdir:/, "").trim());
}

/** The folder in which git keeps what belongs to one worktree. Null when `.git` leads nowhere. */
export function gitDirectory(top: string): string | null {
  const own = pointedTo(join(top, ".git")) ?? join(top, ".git");
  if (existsSync(join(own, "HEAD"))) return realpathSync.native(own);
  // A worktree inside the main one still points to where that was before it was moved.
  const outer = basename(dirname(own)) === "worktrees" && dirname(top) !== top && workTreeTop(dirname(top));
  const moved = outer && join(outer, ".git", "worktrees", basename(own));
  return moved && existsSync(join(moved, "HEAD")) ? realpathSync.native(moved) : null;
}

/** The folder that all worktrees of a clone share. Null when `.git` leads nowhere. */
export function commonDirectory(top: string): string | null {
  const own = gitDirectory(top);
  const common = own && (pointedTo(join(own, "commondir")) ?? own);
  return common && existsSync(join(common, "HEAD")) ? realpathSync.native(common) : null;
}

/** The tops of a clone's worktrees, and the last known places of those that can't be found. */
export function worktreesOf(common: string): { tops: string[]; missing: string[] } {
  const main = mainWorktree(common);
  const found = { tops: main ? [main] : [], missing: [] as string[] };
  const linked = join(common, "worktrees");
  for (const name of existsSync(linked) ? readdirSync(linked) : []) {
    const entry = pointedTo(join(linked, name, "gitdir"));
    if (!entry) continue;
    const parts = dirname(entry).split(sep);
    const movedWithMain = main ? parts.map((_, start) => join(main, ...parts.slice(start))) : [];
    const isIt = (top: string): boolean => existsSync(join(top, ".git")) && gitDirectory(top) === join(linked, name);
    const top = [dirname(entry), ...movedWithMain].find(isIt);
    if (top) found.tops.push(realpathSync.native(top));
    else found.missing.push(dirname(entry));
  }
  return found;
}

/** A submodule's git folder lies apart from its files, and names them in its settings. */
function mainWorktree(common: string): string | undefined {
  if (basename(common) === ".git") return dirname(common);
  const settings = existsSync(join(common, "config")) ? readFileSync(join(common, "config"), "utf8") : "";
  const named = /^\s*worktree = (.+)$/m.exec(settings)?.[1];
  return named && existsSync(resolve(common, named)) ? realpathSync.native(resolve(common, named)) : undefined;
}

export type GitOperation = "merge" | "rebase" | "am" | "cherry-pick" | "revert";

/** What git leaves in its folder while each waits. A rebase uses the others, so it comes first. */
const SIGNS: [string, GitOperation][] = [
  ["rebase-merge", "rebase"],
  ["rebase-apply/applying", "am"],
  ["rebase-apply", "rebase"],
  ["MERGE_HEAD", "merge"],
  ["CHERRY_PICK_HEAD", "cherry-pick"],
  ["REVERT_HEAD", "revert"],
];

/** The operation that git has begun in a worktree, and that waits to be continued or aborted. */
export function unfinishedOperation(top: string | null): GitOperation | undefined {
  const own = top && gitDirectory(top);
  if (!own) return undefined;
  const operation = SIGNS.find(([sign]) => existsSync(join(own, sign)))?.[1];
  const series = join(own, "sequencer", "todo");
  if (operation || !existsSync(series)) return operation;
  return readFileSync(series, "utf8").startsWith("revert") ? "revert" : "cherry-pick";
}

/** False when the worktree has certainly never been a sparse checkout. */
export function maybeSparse(top: string | null): boolean {
  const own = top && gitDirectory(top);
  return own !== null && existsSync(join(own, "info", "sparse-checkout"));
}

/** The branch that is checked out, read without starting git. Null when HEAD is detached; undefined when only git can tell. */
export function branchInHead(top: string): string | null | undefined {
  const own = gitDirectory(top);
  const branch = own && /^ref: refs\/heads\/(.+)/.exec(readFileSync(join(own, "HEAD"), "utf8"))?.[1];
  // A repository that keeps its references in a table has this name in the file.
  return branch === ".invalid" ? undefined : (branch ?? null);
}

export function namedOperation(operation: GitOperation): string {
  return operation === "am" ? "git am" : `a ${operation}`;
}
