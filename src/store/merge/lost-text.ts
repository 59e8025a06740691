import { orElse } from "../../base/errors/errors.js";
import { mapVersions } from "../../base/merge/units.js";
import { withLineFeeds } from "../../base/text/lines.js";
import { type Journal, readJournal } from "../../spec/journal/journal-file.js";
import { dropsText, mergerOf } from "../../spec/merge/dropped-text.js";
import { records, tryGit } from "../../system/git/run-git.js";
import { documentPaths, readDocument } from "../links/documents.js";
import { JOURNAL, PROSE_FILES } from "../read/read-spec.js";
import type { SpecFolder } from "../workspace/locate.js";
import type { Workspace } from "../workspace/workspace.js";
import { mergeSides } from "./revisions.js";

/* A journal merges by union, so a merge can keep every event and still drop what one side wrote in a document. */

const DOCUMENTS = ["tasks.md", "handoff.md", ...PROSE_FILES];

/** The markdown files that both sides of a merge commit changed, from the root. */
export function changedOnBothSides(workspace: Workspace, commit: string): Set<string> {
  const changedOn = (own: number, other: number): string[] => {
    const options = ["--name-only", "--no-renames", "--relative", "-z", `${commit}^${other}...${commit}^${own}`];
    return records(tryGit(workspace, ["diff", ...options, "--", "*.md"]) ?? "");
  };
  const theirs = new Set(changedOn(2, 1));
  return new Set(theirs.size > 0 ? changedOn(1, 2).filter((path) => theirs.has(path)) : []);
}

/** The documents of a spec from which a merge commit dropped a part, unless `repair` has seen to that merge. */
export function documentsCutBy(
  workspace: Workspace,
  folder: SpecFolder,
  commit: string,
  changed: ReadonlySet<string>,
  readPresent: () => Journal,
): string[] {
  const pathOf = documentPaths(workspace, folder);
  const names = [...new Map(DOCUMENTS.toReversed().map((name) => [pathOf(name), name]))].flatMap(([path, name]) =>
    changed.has(path) ? name : [],
  );
  const sides = names.length > 0 ? mergeSides(workspace, folder.id, commit) : undefined;
  if (!sides) return [];
  const { events } = readPresent();
  const [ours, theirs, result] = [sides.ours, sides.theirs, sides.result].map(
    (read) => readJournal(read?.(JOURNAL) ?? "").lines,
  );
  const wasRepaired = events.some(
    (event) =>
      event.event === "repair" &&
      (event.merges?.includes(commit) || (result?.has(event.id) && !ours?.has(event.id) && !theirs?.has(event.id))),
  );
  return (wasRepaired ? [] : names).filter((name) => {
    const present = orElse("", () => readDocument(workspace, folder, name)?.text ?? "");
    const versions = mapVersions(sides, (read) => withLineFeeds(read(name) ?? ""));
    return dropsText(versions, sides.result?.(name) ?? "", present, mergerOf(name, events));
  });
}
