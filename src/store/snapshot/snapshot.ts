import { statSync } from "node:fs";
import { basename } from "node:path";
import { type Outcome, toFailure, type Warning } from "../../base/errors/errors.js";
import { portable } from "../../base/masking/commands.js";
import { someOf } from "../../base/text/text.js";
import type { GitSnapshot, Hashes, Snapshot } from "../../spec/schema/shapes.js";
import { hashFile, isSample, LARGE_BYTES, sampleFile } from "../../system/files/content-hash.js";
import { isWithin, tryConfine } from "../../system/files/paths.js";
import type { Scope } from "../../system/git/work-status.js";
import { linkedPaths } from "../links/linked-list.js";
import type { PartialSpec } from "../read/read-spec.js";
import { machineOf } from "../workspace/storable.js";
import type { Workspace } from "../workspace/workspace.js";
import { baselineOf } from "./baseline.js";
import { codeScope } from "./code-scope.js";
import { foldedIn } from "./crowded-folders.js";
import { listCode, METHOD, NOT_CHECKED_OUT, readCode, stillHolds, UNREAD } from "./read-code.js";

/** Hashes by stored path, each made as the `recorded` one was. Null for a file that is missing or outside the root. */
export function hashPaths({ root, specsDir }: Workspace, paths: readonly string[], recorded: Hashes = {}): Hashes {
  const hashOf = (stored: string): string | null => {
    const path = tryConfine(root, stored);
    try {
      if (!path) return null;
      // Every checkpoint rewrites a spec's own state, so only its presence can be compared.
      const isState =
        (isWithin(specsDir, path) && /^(tasks\.md|handoff\.md|meta\.json|journal\.jsonl)$/.test(basename(path))) ||
        (/\.m\w+$/.test(stored) &&
          (recorded[stored] ?? "present") === "present" &&
          linkedPaths({ root, specsDir }).has(stored));
      const entry = statSync(path);
      if (isState || !entry.isFile()) return "present";
      const known = Object.hasOwn(recorded, stored) ? recorded[stored] : undefined;
      const isLarge = known ? isSample(known) : entry.size > LARGE_BYTES;
      return isLarge ? sampleFile(path) : hashFile(path);
    } catch {
      return null;
    }
  };
  return Object.fromEntries(paths.map((path) => [path, hashOf(path)]));
}

export function changedPaths(workspace: Workspace, recorded: Hashes): string[] {
  const now = hashPaths(workspace, Object.keys(recorded), recorded);
  return Object.keys(now).filter((path) => now[path] !== recorded[path]);
}

/** The code's part of a snapshot. */
export type CodeRecord = Pick<Snapshot, "git" | "git_failed" | "git_error">;

/** When git fails, the checkpoint is still recorded, with a warning. */
export async function snapshotCode(workspace: Workspace, spec: PartialSpec): Promise<Outcome<CodeRecord>> {
  const scope = await codeScope(workspace);
  try {
    const git = scope && snapshotOf(scope, baselineOf(spec)?.code.git);
    return { data: git ? { git } : {}, warnings: git ? crowdingWarnings(git) : [] };
  } catch (error) {
    const { message, fix } = toFailure(error);
    const warning = {
      code: "git_failed",
      message: `the state of the code is not recorded: ${message}. To mend it: ${fix}`,
    };
    return { data: { git_failed: true, git_error: portable(message, machineOf(workspace)) }, warnings: [warning] };
  }
}

function snapshotOf(scope: Scope, last: GitSnapshot | undefined): GitSnapshot | undefined {
  const listing = listCode(scope);
  if (last?.method === METHOD && stillHolds(scope, listing, last)) return { ...last, branch: listing.status.branch };
  const { snapshot, tree } = readCode(scope, listing);
  // In a folder that the enclosing repository ignores, git sees no code, and would never see drift.
  return tree.size === 0 && scope.prefix !== "" ? undefined : snapshot;
}

export function crowdingWarnings({ uncommitted, nested = {} }: GitSnapshot): Warning[] {
  const folders = [
    ...foldedIn(uncommitted),
    ...foldedIn(nested).filter((folder) => nested[folder] !== UNREAD && nested[folder] !== NOT_CHECKED_OUT),
  ];
  if (folders.length === 0) return [];
  const message = `git neither tracks nor ignores ${someOf(folders)}, so every file there is read at each checkpoint and resume: add that to .gitignore, or commit it`;
  return [{ code: "crowded_folder", message }];
}
