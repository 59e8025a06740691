import { join } from "node:path";
import { orElse } from "../../base/errors/errors.js";
import { wordsHash } from "../../base/markdown/passages.js";
import type { Hashes, Snapshot } from "../../spec/schema/shapes.js";
import { filesBelow, isHidden } from "../../system/files/files-below.js";
import { fromRoot, isWithin } from "../../system/files/paths.js";
import { readText } from "../../system/files/read-file.js";
import { isObjectId, tryGit } from "../../system/git/run-git.js";
import { DESIGN_DOCUMENTS, hashDesignDocuments } from "../read/design-documents.js";
import { type PartialSpec, proseOf } from "../read/read-spec.js";
import type { Workspace } from "../workspace/workspace.js";
import { earlierText } from "./earlier-documents.js";

// A formatter's work on the markdown in specs/ and steering/ is no drift, so a snapshot also holds hashes of its words.

/** Each snapshot would repeat more. For the rest, git is asked. */
const MOST_FILES = 20;

/** The documents' part of a snapshot. */
export function snapshotDocuments(
  workspace: Workspace,
  spec: PartialSpec,
  keyFiles: Hashes,
): Pick<Snapshot, "documents" | "words"> {
  const { root, steeringDir } = workspace;
  const steering = orElse([], () => filesBelow(root, steeringDir, { skips: isHidden })).sort();
  const paths = [
    ...Object.keys(keyFiles).filter((path) => keyFiles[path] !== "present"),
    ...steering.map((name) => fromRoot(root, join(steeringDir, name))),
  ].filter((path) => isProse(workspace, path));
  const words = [
    ...DESIGN_DOCUMENTS.map((name) => [name, wordsHash(proseOf(workspace, spec, name))]),
    ...paths.slice(0, MOST_FILES).map((path) => [path, wordsAt(workspace, path)]),
  ];
  return { documents: hashDesignDocuments(workspace, spec), words: Object.fromEntries(words) };
}

/** True where a design document has the words that a snapshot saw. Of the first release's, the text must be found. */
export function hasSameWords(
  workspace: Workspace,
  spec: PartialSpec,
  name: (typeof DESIGN_DOCUMENTS)[number],
  snapshot: Snapshot,
): boolean {
  const earlier = (): string | undefined => {
    const text = snapshot.documents[name] ? earlierText(workspace, spec, name, snapshot) : undefined;
    return text === undefined ? undefined : wordsHash(text);
  };
  return (snapshot.words?.[name] ?? earlier()) === wordsHash(proseOf(workspace, spec, name));
}

/** As `hasSameWords`, for a changed file of steering, or a key file among the specs. */
export function wasOnlyFormatted(workspace: Workspace, path: string, snapshot: Snapshot): boolean {
  if (!isProse(workspace, path)) return false;
  const recorded = snapshot.words?.[path] ?? committedWords(workspace, path, snapshot);
  return recorded !== null && recorded === wordsAt(workspace, path);
}

function isProse({ root, specsDir, steeringDir }: Workspace, path: string): boolean {
  return /\.md$/i.test(path) && [specsDir, steeringDir].some((folder) => isWithin(folder, join(root, path)));
}

function wordsAt({ root }: Workspace, path: string): string | null {
  const file = orElse(null, () => readText(root, join(root, path)));
  return file && wordsHash(file.text);
}

/** Git has a file that was uncommitted then only if it was added since. It records nothing of the specs folder. */
function committedWords(workspace: Workspace, path: string, { git }: Snapshot): string | null {
  if (!git || git.partial || isWithin(workspace.specsDir, join(workspace.root, path))) return null;
  const uncommitted = git.uncommitted[path];
  const id = uncommitted === undefined ? git.commit : uncommitted;
  if (!id || !(uncommitted ? /^[\da-f]+$/.test(id) : isObjectId(id))) return null;
  const text = tryGit(workspace, ["cat-file", "blob", uncommitted ? id : `${id}:./${path}`]);
  return typeof text === "string" ? wordsHash(text.replace(/^\ufeff/, "")) : null;
}
