import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";

// Read from the disk rather than asked of git: starting it would cost a tenth of a command's time.

/** The top of the git work tree that holds a folder. */
export function workTreeTop(folder: string): string | null {
  if (existsSync(join(folder, ".git"))) return folder;
  return dirname(folder) === folder ? null : workTreeTop(dirname(folder));
}

/** Where one of git's one-line files leads; null where there is no such file. */
function pointedTo(file: string): string | null {
  try {
    if (!statSync(file, { throwIfNoEntry: false })?.isFile()) return null;
    return resolve(
      dirname(file),
      readFileSync(file, "utf8")
        .replace(/^gitdir:/, "")
        .trim(),
    );
  } catch {
    return null;
  }
}

/** The folder in which git keeps what belongs to one worktree. Null when `.git` leads nowhere. */
export function gitDirectory(top: string): string | null {
  const own = pointedTo(join(top, ".git")) ?? join(top, ".git");
  return existsSync(join(own, "HEAD")) ? realpathSync.native(own) : null;
}

/** The folder that all worktrees of a clone share. Null when `.git` leads nowhere. */
export function commonDirectory(top: string): string | null {
  const own = gitDirectory(top);
  const common = own && (pointedTo(join(own, "commondir")) ?? own);
  return common && existsSync(join(common, "HEAD")) ? realpathSync.native(common) : null;
}

/** The tops of a clone's worktrees that are still where git believes them to be. */
export function worktreeTops(common: string): string[] {
  const linked = join(common, "worktrees");
  const links = existsSync(linked) ? readdirSync(linked).map((name) => pointedTo(join(linked, name, "gitdir"))) : [];
  return [common, ...links].flatMap((entry) =>
    entry && basename(entry) === ".git" && existsSync(entry) ? realpathSync.native(dirname(entry)) : [],
  );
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
