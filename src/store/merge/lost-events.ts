import { join } from "node:path";
import { orElse } from "../../base/errors/errors.js";
import { error } from "../../base/errors/finding.js";
import { literalPattern } from "../../base/text/globs.js";
import { bareLines } from "../../base/text/lines.js";
import { plural, shellWord } from "../../base/text/text.js";
import { type Journal, readJournal } from "../../spec/journal/journal-file.js";
import type { Finding } from "../../spec/schema/shapes.js";
import { fromRoot } from "../../system/files/paths.js";
import { unfinishedOperation } from "../../system/git/repository.js";
import { git, isObjectId, LOG, objectId, tryGit } from "../../system/git/run-git.js";
import { JOURNAL, journalText } from "../read/read-spec.js";
import type { SpecFolder } from "../workspace/locate.js";
import type { Workspace } from "../workspace/workspace.js";
import { mergeSides } from "./revisions.js";

/* A forge has no merge driver, so whoever settles a conflict there by taking one side drops the other side's events. */

export interface Loss {
  /** Missing while the merge is in progress. */
  commit?: string;
  /** As the parents' journals have them. */
  lines: string[];
}

const MOST_MERGES = 100;

/** Builds a look-up for the events that a spec's journal has lost in recent merges, latest merge first. */
export function lossFinder(workspace: Workspace): (id: string, journal: () => Journal) => Loss[] {
  const suspects = workspace.gitTop ? orElse(undefined, () => mergesThatRemovedLines(workspace)) : undefined;
  const isMerging = unfinishedOperation(workspace.gitTop) === "merge";
  return (id, readPresent) => {
    const commits = [...(isMerging ? [undefined] : []), ...(suspects?.get(id) ?? [])];
    if (commits.length === 0) return [];
    const seen = new Set(readPresent().lines.keys());
    return commits.flatMap((commit) => {
      const lines = orElse([], () => lostIn(workspace, id, commit, seen));
      return lines.length > 0 ? { commit, lines } : [];
    });
  };
}

/** By spec. A journal only grows, so a merge that keeps both sides removes no line from either. */
function mergesThatRemovedLines(workspace: Workspace): Map<string, Set<string>> {
  const found = new Map<string, Set<string>>();
  const merges =
    tryGit(workspace, ["rev-list", "--merges", `--max-count=${MOST_MERGES}`, "HEAD"])
      ?.split("\n")
      .filter(isObjectId) ?? [];
  if (merges.length === 0) return found;
  const journals = `:(glob)${literalPattern(fromRoot(workspace.root, workspace.specsDir))}/*/*/${JOURNAL}`;
  const options = ["--no-walk", "-m", "--no-renames", "--no-textconv", "--numstat", "--format=%x01%H"];
  const log = git(workspace, ["-c", "log.diffMerges=separate", ...LOG, ...options, ...merges, "--", journals]);
  for (const [commit = "", ...files] of log.split("\x01").map((record) => record.split("\0"))) {
    for (const file of files) {
      const id = /^\s*\S+\t(?!0\t)\S+\t.*\/([^/]+)\/[^/]+$/.exec(file)?.[1];
      if (id) found.set(id, (found.get(id) ?? new Set<string>()).add(commit));
    }
  }
  return found;
}

/** The events that it finds are added to `seen`. */
function lostIn(workspace: Workspace, id: string, commit: string | undefined, seen: Set<string>): string[] {
  const sides = mergeSides(workspace, id, commit);
  if (!sides) return [];
  // What the base had was removed on a branch, and what the merge kept was removed later: both on purpose.
  const removed = [sides.base, sides.result].map((read) => readJournal(read?.(JOURNAL) ?? "").lines);
  return [sides.ours, sides.theirs].flatMap((read, index) => {
    const text = read(JOURNAL) ?? "";
    const [ids, lines] = [[...readJournal(text).lines], bareLines(text)];
    const lost = ids.filter(([event]) => !seen.has(event) && !removed.some((each) => each.has(event)));
    const isSameSpec = ids.some(([event]) => seen.has(event));
    if (lost.length === 0 || !isSameSpec || (commit && isDiscarded(workspace, commit, index))) return [];
    for (const [event] of lost) seen.add(event);
    return lost.map(([, line]) => lines[line - 1] ?? "");
  });
}

/** True where the merge left out all of a parent's code too, as `git merge -s ours` does. */
function isDiscarded(workspace: Workspace, commit: string, parent: number): boolean {
  const [own, other] = parent === 0 ? [`${commit}^1`, `${commit}^2`] : [`${commit}^2`, `${commit}^1`];
  const code = ["--", ".", `:(exclude,literal)${fromRoot(workspace.root, workspace.specsDir)}`];
  const differ = (...revisions: string[]): boolean =>
    tryGit(workspace, ["diff", "--quiet", "--no-ext-diff", ...revisions, ...code]) === null;
  const base = tryGit(workspace, ["merge-base", own, other])?.trim();
  // Where both sides changed the same code in the same way, the merge has this parent's code after all.
  return (
    base !== undefined &&
    objectId(workspace, `${commit}^{tree}`) === objectId(workspace, `${other}^{tree}`) &&
    differ(base, own) &&
    differ(own, other)
  );
}

export function describeLoss({ commit, lines }: Loss): string {
  return `${plural(lines.length, "event")} that ${commit ? `the merge ${commit.slice(0, 12)}` : "this merge"} dropped`;
}

export function lossFindings(
  workspace: Workspace,
  { id, dir }: SpecFolder,
  lossesOf: ReturnType<typeof lossFinder>,
): Finding[] {
  return lossesOf(id, () => readJournal(orElse("", () => journalText(workspace.root, dir)))).map((loss) => ({
    spec: id,
    file: fromRoot(workspace.root, join(dir, JOURNAL)),
    ...error("events_lost", undefined, `it lacks ${describeLoss(loss)}`, `specctl repair ${shellWord(id)}`),
  }));
}
