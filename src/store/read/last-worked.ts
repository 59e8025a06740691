import { join } from "node:path";
import { orElse } from "../../base/errors/errors.js";
import { isJsonObject, parseJsonObject } from "../../base/json/parse.js";
import { maskCredentials } from "../../base/masking/credentials.js";
import { fingerprint } from "../../base/text/text.js";
import { readFolder, readText } from "../../system/files/read-file.js";
import { branchInHead } from "../../system/git/repository.js";
import type { Workspace } from "../workspace/workspace.js";

// Each actor has one small file in this worktree, with the spec that it last wrote to on each branch, latest first.
export const WORKED_FOLDER = "last-worked";

export interface Worked {
  branch: string | null;
  spec: string;
}

/** As the journal stores it. Null where there is none, or git can't say. */
export async function currentBranch(workspace: Workspace): Promise<string | null> {
  const { gitTop } = workspace;
  try {
    const known = gitTop ? branchInHead(gitTop) : null;
    if (known !== undefined) return known && maskCredentials(known);
    const { git } = await import("../../system/git/run-git.js");
    return maskCredentials(git(workspace, ["branch", "--show-current"]).trim()) || null;
  } catch {
    return null;
  }
}

export function readWorked({ root, localDir }: Workspace, name: string): Worked[] {
  const parsed = parseJsonObject(orElse("", () => readText(root, join(localDir, WORKED_FOLDER, name))?.text ?? ""));
  const entries: unknown[] = "value" in parsed && Array.isArray(parsed.value.worked) ? parsed.value.worked : [];
  return entries.filter((entry): entry is Worked => isJsonObject(entry) && typeof entry.spec === "string");
}

export function workedFileOf({ actor }: Workspace): string {
  return `${fingerprint(actor)}.json`;
}

/** This actor's record. One that has none, such as a subagent or a hook, gets those of all the others. */
export function workedRecords(workspace: Workspace): Worked[][] {
  const own = readWorked(workspace, workedFileOf(workspace));
  if (own.length > 0) return [own];
  const files = orElse([], () => readFolder(workspace.root, join(workspace.localDir, WORKED_FOLDER)));
  return files.filter(({ name }) => name.endsWith(".json")).map(({ name }) => readWorked(workspace, name));
}
