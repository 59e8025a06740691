import type { ResumeFinding, Snapshot } from "../../spec/schema/shapes.js";
import { isSample } from "../../system/files/content-hash.js";
import { fromRoot } from "../../system/files/paths.js";
import type { PartialSpec } from "../read/read-spec.js";
import { unfinishedFindings } from "../workspace/unfinished-merge.js";
import type { Workspace } from "../workspace/workspace.js";
import { type Code, codeDrift, currentCode } from "./code-drift.js";
import { changeFinding, type FileChange, lostKeyFileFinding, notComparable, partlyCompared } from "./file-changes.js";
import { DESIGN_DOCUMENTS, hashDesignDocuments, hashPaths } from "./snapshot.js";

/** What differs, by content, between the working tree and the last checkpoint. Without `known` code, it is read afresh. */
export async function findDrift(workspace: Workspace, spec: PartialSpec, known?: Code): Promise<ResumeFinding[]> {
  const { checkpoint, last_checkpoint_at } = spec.state;
  const snapshot = checkpoint?.snapshot;
  const code = known ?? (snapshot?.git && (await currentCode(workspace, snapshot.git)));
  const unfinished = code?.unfinished ?? unfinishedFindings(workspace);
  if (!snapshot) {
    const message = `the last checkpoint came from ${checkpoint?.source ?? "another tool"}, which recorded no files`;
    return last_checkpoint_at ? [...unfinished, notComparable(message)] : unfinished;
  }
  const { findings, changes } = codeDrift(snapshot, code);
  const keyFiles = keyFileDrift(workspace, spec, snapshot, changes);
  const named = new Set(keyFiles.map(({ path }) => path));
  const others = changes.filter((change) => !named.has(change.kind === "renamed" ? change.from : change.path));
  const { key_files, git } = snapshot;
  const sampled = Object.keys(key_files).filter((path) => isSample(key_files[path]) && !git?.sampled?.[path]);
  return [
    ...unfinished,
    ...keyFiles,
    ...designDrift(workspace, spec, snapshot),
    ...findings,
    ...partlyCompared(sampled.filter((path) => !named.has(path))),
    ...others.map(changeFinding),
  ];
}

function keyFileDrift(
  workspace: Workspace,
  spec: PartialSpec,
  { key_files: recorded }: Snapshot,
  changes: readonly FileChange[],
): ResumeFinding[] {
  // Archiving moves the spec's own files, which is no loss.
  const formerFolder = `${fromRoot(workspace.root, workspace.specsDir)}/active/${spec.id}/`;
  const paths = Object.keys(recorded).filter((path) => spec.location === "active" || !path.startsWith(formerFolder));
  return Object.entries(hashPaths(workspace, paths, recorded)).flatMap(([path, hash]) => {
    if (hash === null) return lostKeyFileFinding(path, changes);
    return hash === recorded[path]
      ? []
      : { ...changeFinding({ kind: "changed", path }), message: `key file ${path} was changed` };
  });
}

function designDrift(workspace: Workspace, spec: PartialSpec, { documents: recorded }: Snapshot): ResumeFinding[] {
  const current = hashDesignDocuments(workspace, spec);
  return DESIGN_DOCUMENTS.filter((name) => current[name] !== null && current[name] !== recorded[name]).map((name) => ({
    code: "document_changed",
    message: `${spec.path}/${name} was edited`,
    path: `${spec.path}/${name}`,
    fix: "read it again, and check that the next action still follows from it",
  }));
}
