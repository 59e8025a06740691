import { existsSync } from "node:fs";
import { join, sep } from "node:path";
import { orElse, type Warning } from "../../base/errors/errors.js";
import { literalPattern } from "../../base/text/globs.js";
import { bareLines } from "../../base/text/lines.js";
import { commandLine, fingerprint } from "../../base/text/text.js";
import { packagePath } from "../../system/files/package.js";
import { fromRoot } from "../../system/files/paths.js";
import { readText } from "../../system/files/read-file.js";
import { commonDirectory } from "../../system/git/repository.js";
import { tryGit } from "../../system/git/run-git.js";
import { linkedPaths } from "../links/linked-list.js";
import { JOURNAL } from "../read/read-spec.js";
import { LOCATIONS } from "../workspace/locate.js";
import type { Workspace } from "../workspace/workspace.js";

/*
 * The merge driver is named only in git's own folder, so that a clone without it merges as it always did.
 * Where specctl has gone, crashes or declines, the command falls back on git's own merge of the file.
 */

/** No crash and no shell gives this code. */
export const CONFLICT_EXIT_CODE = 65;
export const SET_UP_GIT = "specctl setup git";

interface Driver {
  /** Git's common directory. */
  common: string;
  /** The key in git's configuration, and the value that it should have. */
  key: string;
  command: string;
  attributes: string[];
}

export function driverFor({ root, gitTop, specsDir }: Workspace): Driver | undefined {
  const common = gitTop && commonDirectory(gitTop);
  if (!gitTop || !common) return undefined;
  const folder = fromRoot(gitTop, root);
  // A repository can hold several workspaces.
  const name = folder ? `specctl-${fingerprint(folder).slice(0, 6)}` : "specctl";
  const words = [process.execPath, packagePath("dist", "specctl.cjs"), "--root", `./${folder}`];
  const program = commandLine(words.map((word) => word.split(sep).join("/"))).replaceAll("%", "%%");
  const fallback =
    "case %P in *.jsonl) git merge-file --union %A %O %B;; *) git merge-file -L ours -L base -L theirs %A %O %B;; esac";
  const command = `${program} __merge -- %O %A %B %P 2>/dev/null; case $? in 0) ;; ${CONFLICT_EXIT_CODE}) exit 1;; *) ${fallback};; esac`;
  const specs = literalPattern(fromRoot(gitTop, specsDir));
  const patterns = LOCATIONS.flatMap((location) =>
    ["*.md", "meta.json", JOURNAL].map((file) => `${specs}/${location}/*/${file}`),
  );
  const linked = [...linkedPaths({ root, specsDir })].map(
    (path) => `/${literalPattern(fromRoot(gitTop, join(root, path)))}`,
  );
  const attributes = [...patterns, ...linked].map(
    (pattern) => `${/[\s"]/.test(pattern) ? JSON.stringify(pattern) : pattern} merge=${name}`,
  );
  return { common, key: `merge.${name}.driver`, command, attributes };
}

export function configuredCommand(workspace: Workspace, { key }: Driver): string | undefined {
  return tryGit(workspace, ["config", "--local", "--get", key])?.replace(/\n$/, "");
}

export function attributesPath({ common }: Driver): string {
  return join(common, "info", "attributes");
}

/** `outdated` is a driver that names a program which is gone, or that no longer covers the specs' files. */
export function driverState(workspace: Workspace): "none" | "missing" | "outdated" | "ready" {
  const driver = driverFor(workspace);
  if (!driver) return "none";
  const command = orElse(undefined, () => configuredCommand(workspace, driver));
  if (command === undefined) return "missing";
  const lines = bareLines(orElse("", () => readText(driver.common, attributesPath(driver))?.text ?? ""));
  // Another installation of specctl serves as well as this one.
  const program = (command.match(/'[^']*'|\S+/g) ?? [])
    .slice(0, 2)
    .map((word) => word.replaceAll("'", "").replaceAll("%%", "%"));
  const isThere = command === driver.command || program.every((path) => existsSync(path));
  return isThere && driver.attributes.every((line) => lines.includes(line)) ? "ready" : "outdated";
}

/** For after a link was made: the driver is given each linked file by name. */
export function driverWarnings(workspace: Workspace): Warning[] {
  const message = `the merge driver does not yet cover the linked files: run ${SET_UP_GIT} again, in each clone`;
  return driverState(workspace) === "outdated" ? [{ code: "merge_driver", message }] : [];
}
