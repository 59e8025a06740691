import { orElse, type Warning } from "../../base/errors/errors.js";
import { someOf } from "../../base/text/text.js";
import { journalLines } from "../../spec/journal/journal-file.js";
import type { JournalEvent, ResumeFinding } from "../../spec/schema/shapes.js";
import { fromRoot } from "../../system/files/paths.js";
import { namedOperation, unfinishedOperation } from "../../system/git/repository.js";
import { conflictedFiles } from "../../system/git/work-status.js";
import { keepCopy } from "./local.js";
import type { Workspace } from "./workspace.js";

/**
 * A merge, rebase, cherry-pick or revert that git has begun and not finished.
 * A squash or a stash can leave conflicts without any, which only git's status shows: `hasConflicts`.
 */
export function unfinishedFindings(
  workspace: Workspace,
  { hasConflicts = false, gitFails = false } = {},
): ResumeFinding[] {
  const operation = unfinishedOperation(workspace.gitTop);
  if (!operation && !hasConflicts) return [];
  // That the operation is unfinished is worth saying without them.
  const files = gitFails ? undefined : orElse(undefined, () => conflictedFiles(workspace));
  const conflicts =
    files && (files.length > 0 ? `, with conflicts in ${someOf(files, 20)}` : ", with no conflict left");
  const specs = `${fromRoot(workspace.root, workspace.specsDir)}/`;
  const steps = [
    files?.some((file) => file.startsWith(specs)) && "run specctl repair",
    files?.length !== 0 && "settle the conflicts and git add the files",
    operation && `run git ${operation} --continue; or ask whether to give it up with git ${operation} --abort`,
  ];
  const message = `${namedOperation(operation ?? "merge")} is unfinished${conflicts ?? ""}`;
  return [{ code: "merge_unfinished", message, fix: steps.filter(Boolean).join(", then ") }];
}

/** Aborting puts the spec's files back as they were, so what is written meanwhile is kept outside them too. */
export async function abortWarnings(
  workspace: Workspace,
  id: string,
  events: readonly JournalEvent[] = [],
): Promise<Warning[]> {
  const operation = unfinishedOperation(workspace.gitTop);
  if (!operation) return [];
  const lines = Buffer.from(journalLines(events));
  const copy = lines.length > 0 && (await keepCopy(workspace, id, "events.jsonl", lines).catch(() => false));
  const recovery = copy ? `; if it does, append ${copy} to the spec's journal.jsonl` : "";
  const message = `${namedOperation(operation)} is unfinished, and git ${operation} --abort can discard this change${recovery}`;
  return [{ code: "merge_unfinished", message }];
}
