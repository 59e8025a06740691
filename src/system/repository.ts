import { existsSync, readFileSync, realpathSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";

// Read from the disk rather than asked of git: starting it would cost a tenth of a command's time.

/** The top of the git work tree that holds a folder. */
export function workTreeTop(folder: string): string | null {
  if (existsSync(join(folder, ".git"))) return folder;
  return dirname(folder) === folder ? null : workTreeTop(dirname(folder));
}

function gitDirectory(top: string): string {
  const entry = join(top, ".git");
  return statSync(entry).isDirectory()
    ? entry
    : resolve(
        top,
        readFileSync(entry, "utf8")
          .replace(/^gitdir:/, "")
          .trim(),
      );
}

/** The folder that all worktrees of a clone share. Null when `.git` leads nowhere. */
export function commonDirectory(top: string): string | null {
  const own = gitDirectory(top);
  const pointer = join(own, "commondir");
  const common = existsSync(pointer) ? resolve(own, readFileSync(pointer, "utf8").trim()) : own;
  return existsSync(join(common, "HEAD")) ? realpathSync.native(common) : null;
}
