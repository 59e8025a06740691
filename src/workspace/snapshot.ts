import { statSync } from "node:fs";
import { basename, join } from "node:path";
import type { Tree } from "../model/drift.js";
import type { GitSnapshot, Hashes, Snapshot } from "../model/shapes.js";
import { fingerprint } from "../model/text.js";
import { hashFile } from "../system/content-hash.js";
import { glanceAt, hashUncommitted, indexTree, type Scope, type WorkStatus, workStatus } from "../system/git-tree.js";
import { codeScope } from "./code-scope.js";
import type { SpecFolder } from "./locate.js";
import { isWithin, tryConfine } from "./paths.js";
import { readText } from "./read-file.js";
import type { Reading } from "./read-spec.js";
import type { Workspace } from "./workspace.js";

/** The documents whose change means that the handoff may no longer hold. */
export const PREMISES = ["requirements.md", "design.md"];
/** Past this, as with an unignored node_modules, only the digest is kept. */
const MAX_LISTED_FILES = 2000;

export interface CodeState {
  snapshot: GitSnapshot;
  tree: Tree;
}

export function readCode(scope: Scope, status = workStatus(scope)): CodeState {
  const { branch, commit, uncommitted: paths } = status;
  const uncommitted = hashUncommitted(scope, paths);
  const tree = overlay(indexTree(scope), uncommitted);
  const digest = fingerprint(
    [...tree]
      .map(([path, hash]) => `${path}\0${hash}`)
      .sort()
      .join("\n"),
  );
  const listed = [...uncommitted].slice(0, MAX_LISTED_FILES);
  const partial = listed.length < uncommitted.size || undefined;
  return {
    tree,
    snapshot: {
      branch,
      commit,
      digest,
      uncommitted: Object.fromEntries(listed),
      partial,
      glance: glanceAt(scope, status),
    },
  };
}

/** True when the code is certainly as recorded. It takes no further call of git. */
export function stillHolds(scope: Scope, status: WorkStatus, { glance }: GitSnapshot): boolean {
  return glance !== undefined && glance === glanceAt(scope, status);
}

export function overlay(tree: Map<string, string>, changes: Iterable<[string, string | null]>): Tree {
  for (const [path, hash] of changes) {
    if (hash === null) tree.delete(path);
    else tree.set(path, hash);
  }
  return tree;
}

/** Hashes by stored path. Null for a file that is missing or outside the root. */
export function hashPaths({ root, specsDir }: Workspace, paths: readonly string[]): Hashes {
  const hashOf = (stored: string): string | null => {
    const path = tryConfine(root, stored);
    try {
      if (!path) return null;
      // Every checkpoint rewrites a spec's own state, so only its presence can be compared.
      const isState =
        isWithin(specsDir, path) && /^(tasks\.md|handoff\.md|meta\.json|journal\.jsonl)$/.test(basename(path));
      return statSync(path).isFile() && !isState ? hashFile(path) : "present";
    } catch {
      return null;
    }
  };
  return Object.fromEntries(paths.map((path) => [path, hashOf(path)]));
}

export function hashPremises({ root }: Workspace, { dir }: SpecFolder): Hashes {
  const hashOf = (name: string): string | null => {
    try {
      const file = readText(root, join(dir, name));
      return file && fingerprint(file.text.replace(/\r\n?/g, "\n").normalize("NFC").trimEnd());
    } catch {
      return "unreadable";
    }
  };
  return Object.fromEntries(PREMISES.map((name) => [name, hashOf(name)]));
}

/** The code's part of a snapshot. A failing git must not cost the checkpoint. */
export async function snapshotCode(
  workspace: Workspace,
  { state }: Reading,
): Promise<Pick<Snapshot, "git" | "git_failed">> {
  const scope = await codeScope(workspace);
  try {
    if (!scope) return {};
    const status = workStatus(scope);
    const last = state.checkpoint?.snapshot?.git;
    if (last && stillHolds(scope, status, last)) return { git: { ...last, branch: status.branch } };
    const { snapshot, tree } = readCode(scope, status);
    // In a folder that the enclosing repository ignores, git sees no code, and would never see drift.
    return tree.size === 0 && scope.prefix !== "" ? {} : { git: snapshot };
  } catch {
    return { git_failed: true };
  }
}
