import { statSync } from "node:fs";
import { basename, join } from "node:path";
import { type Outcome, toFailure, type Warning } from "../../base/errors/errors.js";
import { portable } from "../../base/masking/commands.js";
import { withLineFeeds } from "../../base/text/lines.js";
import { fingerprint, someOf } from "../../base/text/text.js";
import type { GitSnapshot, Hashes, Snapshot } from "../../spec/schema/shapes.js";
import { hashFile, isSample, LARGE_BYTES, sampleFile } from "../../system/files/content-hash.js";
import { isWithin, tryConfine } from "../../system/files/paths.js";
import { readText } from "../../system/files/read-file.js";
import type { Scope } from "../../system/git/work-status.js";
import type { PartialSpec } from "../read/read-spec.js";
import type { SpecFolder } from "../workspace/locate.js";
import { machineOf } from "../workspace/storable.js";
import type { Workspace } from "../workspace/workspace.js";
import { codeScope } from "./code-scope.js";
import { foldedIn } from "./crowded-folders.js";
import { listCode, METHOD, NOT_CHECKED_OUT, readCode, stillHolds, UNREAD } from "./read-code.js";

/** The documents whose change means that the handoff may no longer hold. */
export const DESIGN_DOCUMENTS = ["requirements.md", "design.md"];

/** Hashes by stored path, each made as the `recorded` one was. Null for a file that is missing or outside the root. */
export function hashPaths({ root, specsDir }: Workspace, paths: readonly string[], recorded: Hashes = {}): Hashes {
  const hashOf = (stored: string): string | null => {
    const path = tryConfine(root, stored);
    try {
      if (!path) return null;
      // Every checkpoint rewrites a spec's own state, so only its presence can be compared.
      const isState =
        isWithin(specsDir, path) && /^(tasks\.md|handoff\.md|meta\.json|journal\.jsonl)$/.test(basename(path));
      const entry = statSync(path);
      if (isState || !entry.isFile()) return "present";
      const isLarge = recorded[stored] ? isSample(recorded[stored]) : entry.size > LARGE_BYTES;
      return isLarge ? sampleFile(path) : hashFile(path);
    } catch {
      return null;
    }
  };
  return Object.fromEntries(paths.map((path) => [path, hashOf(path)]));
}

export function hashDesignDocuments({ root }: Workspace, { dir }: SpecFolder): Hashes {
  const hashOf = (name: string): string | null => {
    try {
      const file = readText(root, join(dir, name));
      return file && fingerprint(withLineFeeds(file.text).normalize("NFC").trimEnd());
    } catch {
      return "unreadable";
    }
  };
  return Object.fromEntries(DESIGN_DOCUMENTS.map((name) => [name, hashOf(name)]));
}

/** The code's part of a snapshot. */
export type CodeRecord = Pick<Snapshot, "git" | "git_failed" | "git_error">;

/** When git fails, the checkpoint is still recorded, with a warning. */
export async function snapshotCode(workspace: Workspace, { state }: PartialSpec): Promise<Outcome<CodeRecord>> {
  const scope = await codeScope(workspace);
  try {
    const git = scope && snapshotOf(scope, state.checkpoint?.snapshot?.git);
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
