import { basename, join } from "node:path";
import { readFolder } from "./read-file.js";

export interface Walk {
  skips?: (path: string) => boolean;
  /** Hears of a subfolder that can't be listed. Without it, the error is thrown. */
  onError?: (path: string, error: unknown) => void;
}

export function isHidden(path: string): boolean {
  return basename(path).startsWith(".");
}

/** What editors and file managers leave beside a document: Emacs's `.#a.md`, Word's `~$a.md`, macOS's `._a.md`, Vim's swap files. */
export function isEditorsFile(name: string): boolean {
  return /^(?:\.#|~\$|\._|\.~lock\.)|^#.*#$|^\..*\.(?:sw[a-p]|kate-swp)$/.test(name);
}

/**
 * The paths of all that is not a folder or an editor's file below `dir`, from there and with forward slashes.
 * A link is listed but never entered, so the walk can't loop or leave the root.
 */
export function filesBelow(root: string, dir: string, walk: Walk = {}): string[] {
  return readFolder(root, dir).flatMap((entry) => {
    const path = join(dir, entry.name);
    if (isEditorsFile(entry.name) || walk.skips?.(path)) return [];
    if (!entry.isDirectory()) return entry.name;
    try {
      return filesBelow(root, path, walk).map((name) => `${entry.name}/${name}`);
    } catch (error) {
      if (!walk.onError) throw error;
      walk.onError(path, error);
      return [];
    }
  });
}
