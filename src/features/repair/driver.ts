import { readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { type Outcome, SpecctlError } from "../../base/errors/errors.js";
import { type MergedText, mergeProse } from "../../base/merge/prose.js";
import { mapVersions, type Versions } from "../../base/merge/units.js";
import { decode, encode } from "../../base/text/encoding.js";
import { shellWord } from "../../base/text/text.js";
import { replay } from "../../spec/journal/event-list.js";
import { readJournal } from "../../spec/journal/journal-file.js";
import { mergeHandoff, mergeJournals, mergeMeta } from "../../spec/merge/bookkeeping.js";
import { mergeTasks } from "../../spec/merge/tasks.js";
import type { Revision } from "../../spec/merge/typing.js";
import { withCurrentBatch } from "../../spec/tasks/edit.js";
import { readTasks } from "../../spec/tasks/read.js";
import { findBatch } from "../../spec/tasks/tasks.js";
import { pointersOf } from "../../store/links/documents.js";
import { linkedPaths } from "../../store/links/linked-list.js";
import { commitHolding, revisionAt } from "../../store/merge/revisions.js";
import { JOURNAL } from "../../store/read/read-spec.js";
import { specFolders } from "../../store/workspace/locate.js";
import type { Workspace } from "../../store/workspace/workspace.js";
import { fromRoot } from "../../system/files/paths.js";
import { writeAtomically } from "../../system/files/write-file.js";
import { git } from "../../system/git/run-git.js";

/** The files that git gives a merge driver. The result replaces `ours`. */
export interface DriverInput {
  base: string;
  ours: string;
  theirs: string;
  /** The merged file's own path, from the top of the repository. */
  path: string;
}

/** Merges one of a spec's files for git. Whatever it throws, git then merges the file in its own way. */
export async function mergeForGit(workspace: Workspace, input: DriverInput): Promise<Outcome<{ conflicts: number }>> {
  const [id = "", name = ""] = ownerOf(workspace, input.path);
  const paths = mapVersions<string, string>(input, (path) => resolve(workspace.cwd, path));
  const files = mapVersions(paths, (path) => decode(readFileSync(path)));
  // Git gives an empty base for a file that both sides added.
  const texts = { ...mapVersions(files, ({ text }) => text), base: files.base?.text || null };
  const sides = (): Versions<Revision | undefined> =>
    mapVersions(paths, (path) => {
      const commit = commitHolding(
        workspace,
        id,
        name,
        git(workspace, ["hash-object", "--no-filters", "--", path]).trim(),
      );
      return commit === undefined ? undefined : revisionAt(workspace, id, commit);
    });

  const merged = mergeFile(workspace, id, name, texts, sides);
  if (!merged)
    throw new SpecctlError(
      "conflict",
      `${input.path} can't be merged without repair`,
      `specctl repair ${shellWord(id)}`,
    );
  const form =
    JSON.stringify(files.ours.form) === JSON.stringify(files.base?.form) ? files.theirs.form : files.ours.form;
  await writeAtomically(
    dirname(paths.ours),
    paths.ours,
    encode(merged.text, form, name.endsWith(".md") ? "markdown" : "json"),
  );
  return { data: { conflicts: merged.conflicts }, warnings: [] };
}

/** The spec that a file belongs to, and the name that it has there. */
function ownerOf(workspace: Workspace, fromTop: string): string[] {
  const path = fromRoot(workspace.root, resolve(workspace.gitTop ?? workspace.root, fromTop));
  if (!linkedPaths(workspace).has(path)) return fromTop.split("/").slice(-2);
  for (const folder of specFolders(workspace))
    for (const [name, { target }] of pointersOf(workspace, folder)) if (target === path) return [folder.id, name];
  throw new SpecctlError("not_found", `no spec is linked to ${path}`, "let git merge it");
}

function mergeFile(
  workspace: Workspace,
  id: string,
  name: string,
  texts: Versions,
  findSides: () => Versions<Revision | undefined>,
): Pick<MergedText, "text" | "conflicts"> | null {
  if (name === JOURNAL) return { text: mergeJournals(texts), conflicts: 0 };
  if (texts.ours.includes("\0") || texts.theirs.includes("\0")) return null;
  if (!["tasks.md", "meta.json", "handoff.md"].includes(name)) return mergeProse(texts);
  const { base = null, ours, theirs } = findSides();
  const sides = ours && theirs && { base, ours, theirs };
  if (name === "tasks.md") {
    const journal = sides ? mergeJournals(mapVersions(sides, (read) => read(JOURNAL) ?? "")) : "";
    const { events } = readJournal(journal);
    return withBatchOf(mergeTasks(texts, events), replay(events).current_batch);
  }
  if (!sides) return null;
  if (name === "handoff.md") return mergeHandoff(sides, id, workspace.settings, workspace.now());
  const text = mergeMeta(sides, id, workspace.now());
  return text === null ? null : { text, conflicts: 0 };
}

function withBatchOf(merged: MergedText, batch: string | null): MergedText {
  const tasks = readTasks(merged.text);
  return merged.conflicts === 0 && findBatch(tasks, batch ?? "")
    ? { ...merged, text: withCurrentBatch(tasks, batch).text }
    : merged;
}
