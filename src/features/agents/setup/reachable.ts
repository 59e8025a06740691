import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Failure } from "../../../base/errors/errors.js";
import type { Workspace } from "../../../store/workspace/workspace.js";
import { pathFolders } from "../../../system/process/find-program.js";

/** The hooks are silent where they find no specctl, so say it where someone will read it. */
export function unreachableProgram({ root, env }: Workspace): Failure | undefined {
  // A one-off `npx specctl` is on the PATH only while it runs.
  const folders = pathFolders(env).filter((folder) => folder && !folder.includes("_npx"));
  for (let folder = root; folder !== dirname(folder); folder = dirname(folder))
    folders.push(join(folder, "node_modules", ".bin"));
  if (folders.some((folder) => existsSync(join(folder, "specctl")))) return undefined;
  return {
    code: "not_installed",
    message: "specctl is neither on the PATH nor in node_modules/.bin, so its hooks do nothing here",
    fix: "install it globally, or as a dev dependency of this project",
  };
}
