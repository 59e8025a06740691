import { lstatSync, realpathSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, sep } from "node:path";
import { errorCode, orElse, SpecctlError } from "../../base/errors/errors.js";

/** A path from the root, with forward slashes: the one form that is stored or shown. */
export function fromRoot(root: string, path: string): string {
  const inner = path.startsWith(root + sep) ? path.slice(root.length + 1) : relative(root, path);
  return sep === "/" ? inner : inner.replaceAll(sep, "/");
}

export function isWithin(folder: string, path: string): boolean {
  if (path.startsWith(folder + sep)) return true;
  const inner = relative(folder, path);
  return inner !== ".." && !inner.startsWith(`..${sep}`) && !isAbsolute(inner);
}

/** Where a path really leads, whether or not its end exists. Null for a dead link, which could lead anywhere. */
export function realPath(path: string): string | null {
  try {
    return realpathSync.native(path);
  } catch (error) {
    if (errorCode(error) !== "ENOENT" && errorCode(error) !== "ENOTDIR") throw error;
    const parent = dirname(path) === path ? null : realPath(dirname(path));
    // Anything else that is there now was made by another process a moment ago.
    if (errorCode(error) === "ENOENT" && lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return null;
    return parent && join(parent, basename(path));
  }
}

/** The real path, provided that it stays in the root. A cloned repository can hold any link. */
export function confine(root: string, path: string): string {
  const real = realPath(path);
  if (real !== null && isWithin(root, real)) return real;
  throw new SpecctlError(
    "outside_root",
    `${fromRoot(root, path)} ${real === null ? "is a link to nothing" : "leads out of the workspace"}`,
    "use a file or folder inside the workspace",
  );
}

/** As `confine`, for a stored path where anything amiss only means that it is not there. */
export function tryConfine(root: string, stored: string): string | null {
  return orElse(null, () => confine(root, join(root, stored)));
}
