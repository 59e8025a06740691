import { existsSync } from "node:fs";
import { join, sep } from "node:path";
import { SpecctlError } from "../../base/errors/errors.js";
import { foldCase, someOf } from "../../base/text/text.js";
import { isFolderName } from "../../spec/lifecycle/spec-id.js";
import type { Location } from "../../spec/schema/shapes.js";
import { isWithin, realPath } from "../../system/files/paths.js";
import { readFolder } from "../../system/files/read-file.js";
import type { Workspace } from "./workspace.js";

export interface SpecFolder {
  id: string;
  location: Location;
  dir: string;
  /** `dir` is known to pass through no link. */
  direct?: boolean;
}

/** Active first: it wins where the Python tool left one id in both. */
export const LOCATIONS: readonly Location[] = ["active", "archive"];

export function folderAt({ specsDir }: Workspace, location: Location, id: string): SpecFolder {
  return { id, location, dir: join(specsDir, location, id) };
}

/** True for a path in the folder of the active specs, or in the archive. */
export function isAmongSpecs({ specsDir }: Workspace, path: string): boolean {
  return LOCATIONS.some((location) => isWithin(join(specsDir, location), path));
}

export function specFolders({ root, specsDir }: Workspace, locations = LOCATIONS): SpecFolder[] {
  return locations.flatMap((location) => {
    const parent = join(specsDir, location);
    const entries = readFolder(root, parent).filter((entry) => !entry.isFile() && isFolderName(entry.name));
    const isReal = realPath(parent) === parent;
    return entries.map((entry) => ({
      id: entry.name,
      location,
      dir: parent + sep + entry.name,
      direct: isReal && entry.isDirectory(),
    }));
  });
}

/** The exact name is tried first, so that the cost does not grow with the number of specs. */
export function findFolder(workspace: Workspace, id: string): SpecFolder | undefined {
  if (!isFolderName(id)) return undefined;
  const exact = LOCATIONS.map((location) => folderAt(workspace, location, id)).find(({ dir }) => existsSync(dir));
  return exact ?? specFolders(workspace).find((folder) => foldCase(folder.id) === foldCase(id));
}

export function requireFolder(workspace: Workspace, id: string): SpecFolder {
  const folder = findFolder(workspace, id);
  if (folder) return folder;
  const ids = specFolders(workspace).map((each) => each.id);
  const similar = ids.filter((each) => foldCase(each).includes(foldCase(id)) || foldCase(id).includes(foldCase(each)));
  throw new SpecctlError(
    "not_found",
    `there is no spec "${id}"${ids.length > 0 ? `; there ${ids.length === 1 ? "is" : "are"} ${someOf([...new Set([...similar, ...ids])])}` : " in this workspace"}`,
    ids.length > 0 ? "specctl list --all" : 'start one with specctl init <id> --title "…", or pass --root',
  );
}

/** True when the other location has a folder of the same name. */
export function hasTwin(workspace: Workspace, { id, location }: SpecFolder): boolean {
  return existsSync(folderAt(workspace, location === "active" ? "archive" : "active", id).dir);
}
