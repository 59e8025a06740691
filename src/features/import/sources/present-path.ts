import { existsSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { orElse } from "../../../base/errors/errors.js";
import { pointersOf } from "../../../store/links/documents.js";
import { ARCHIVE_DATE, taskLikeness, undatedName } from "../../../store/links/moved.js";
import { inspectSpec } from "../../../store/read/read-spec.js";
import type { SpecFolder } from "../../../store/workspace/locate.js";
import type { Workspace } from "../../../store/workspace/workspace.js";
import { isWithin } from "../../../system/files/paths.js";
import { readText } from "../../../system/files/read-file.js";
import type { Source } from "../formats/format-list.js";

/** Where a spec's source was last known to be. A link is newer than the journal. */
export function recordedPath(
  workspace: Workspace,
  folder: SpecFolder,
  origin: { format: string; path: string },
): string {
  const target = pointersOf(workspace, folder).get("tasks.md")?.target;
  return resolve(
    workspace.root,
    target === undefined ? origin.path : origin.format === "plan" ? target : dirname(target),
  );
}

/** Where that source is now. Its tool may have archived it, and may then have used its name again. */
export function presentPath(
  workspace: Workspace,
  origin: SpecFolder & { format: string; path: string },
  sources: readonly Source[],
): string {
  const { path } = origin;
  const twins = sources
    .filter(({ format, project, archived }) => archived && format === origin.format && isWithin(project, path))
    .flatMap(({ dir }) => (dir !== path && undatedName(dir) === undatedName(path) ? dir : []));
  if (twins.length === 0) return path;
  const likeness = taskLikeness(workspace, origin);
  const importedOn = orElse("", () => inspectSpec(workspace, origin).state.created_at.slice(0, 10));
  const scoreOf = (dir: string): number => {
    const share = likeness?.(orElse("", () => readText(workspace.root, join(dir, "tasks.md"))?.text ?? "")) ?? 0;
    // Where the tasks don't tell, the day does: what was archived before the import is not what was imported.
    const archivedOn = ARCHIVE_DATE.exec(basename(dir))?.[1] ?? "";
    return share + (dir === path ? 0.001 : archivedOn >= importedOn ? 0.002 : 0);
  };
  const scored = [...(existsSync(path) ? [path] : []), ...twins].map((dir) => ({ dir, score: scoreOf(dir) }));
  return scored.sort((a, b) => b.score - a.score)[0]?.dir ?? path;
}
