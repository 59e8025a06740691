import { join } from "node:path";
import { errorMessage, orElse, type Warning } from "../../base/errors/errors.js";
import { isJsonObject, parseJsonObject } from "../../base/json/parse.js";
import { maskCredentials } from "../../base/masking/credentials.js";
import { fingerprint } from "../../base/text/text.js";
import { readFolder, readText } from "../../system/files/read-file.js";
import { writeAtomically } from "../../system/files/write-file.js";
import { branchInHead } from "../../system/git/repository.js";
import { ensureLocal } from "./local.js";
import type { Workspace } from "./workspace.js";

// Each actor has one small file in this worktree, with the spec that it last wrote to on each branch, latest first.
const FOLDER = "last-worked";
const MOST_BRANCHES = 30;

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

function readWorked({ root, localDir }: Workspace, name: string): Worked[] {
  const parsed = parseJsonObject(orElse("", () => readText(root, join(localDir, FOLDER, name))?.text ?? ""));
  const entries: unknown[] = "value" in parsed && Array.isArray(parsed.value.worked) ? parsed.value.worked : [];
  return entries.filter((entry): entry is Worked => isJsonObject(entry) && typeof entry.spec === "string");
}

function fileOf({ actor }: Workspace): string {
  return `${fingerprint(actor)}.json`;
}

/** This actor's record. One that has none, such as a subagent or a hook, gets those of all the others. */
export function workedRecords(workspace: Workspace): Worked[][] {
  const own = readWorked(workspace, fileOf(workspace));
  if (own.length > 0) return [own];
  const files = orElse([], () => readFolder(workspace.root, join(workspace.localDir, FOLDER)));
  return files.filter(({ name }) => name.endsWith(".json")).map(({ name }) => readWorked(workspace, name));
}

export async function recordWorked(workspace: Workspace, spec: string): Promise<Warning[]> {
  const branch = await currentBranch(workspace);
  const earlier = readWorked(workspace, fileOf(workspace));
  if (earlier[0]?.spec === spec && earlier[0].branch === branch) return [];
  const worked = [{ branch, spec }, ...earlier.filter((entry) => entry.branch !== branch)].slice(0, MOST_BRANCHES);
  try {
    await writeAtomically(
      workspace.root,
      join(ensureLocal(workspace, FOLDER), fileOf(workspace)),
      `${JSON.stringify({ worked })}\n`,
    );
    return [];
  } catch (error) {
    const message = `the change is saved, but a command without an id may not choose ${spec}: ${errorMessage(error)}`;
    return [{ code: "choice_not_recorded", message }];
  }
}
