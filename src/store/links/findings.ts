import { existsSync } from "node:fs";
import { join } from "node:path";
import { orElse } from "../../base/errors/errors.js";
import { warning } from "../../base/errors/finding.js";
import { shellWord } from "../../base/text/text.js";
import { newlyOwed } from "../../spec/lifecycle/all-ticked.js";
import type { Finding } from "../../spec/schema/shapes.js";
import { readTasks } from "../../spec/tasks/read.js";
import { readText } from "../../system/files/read-file.js";
import type { PartialSpec } from "../read/read-spec.js";
import type { Workspace } from "../workspace/workspace.js";
import { pointersOf, targetPath } from "./documents.js";
import { linkedPaths } from "./linked-list.js";
import { holdsItsTasks, movedPointers } from "./moved.js";

/** What is amiss with links that can still be read. */
export function linkFindings(workspace: Workspace, spec: PartialSpec): Finding[] {
  const { link, formerLink } = spec.files["tasks.md"] ?? {};
  if (!link) return formerLink ? workAfterArchive(workspace, spec, formerLink) : [];
  const [listed, repair] = [linkedPaths(workspace), `specctl repair ${shellWord(spec.id)}`];
  const hasLostTasks = spec.edit?.marks?.some(({ to }) => to === null);
  const moved = hasLostTasks ? movedPointers(workspace, spec)?.get("tasks.md")?.target : undefined;
  return [...pointersOf(workspace, spec)].flatMap(([name, { target, typed, isAwaited }]) =>
    [
      typed &&
        warning(
          "pointer_edited",
          1,
          `it only points to ${target}, so what was typed into it is not read`,
          "move that text there",
        ),
      !isAwaited &&
        !existsSync(join(workspace.root, target)) &&
        warning(
          "link_gone",
          1,
          `it is linked to ${target}, which is gone`,
          `restore that, or go on without it: ${repair}`,
        ),
      !listed.has(target) &&
        warning("link_unlisted", 1, `a change of ${target} still counts as a change of the code`, repair),
      name === "tasks.md" &&
        moved &&
        warning("link_moved", 1, `${target} now holds other work, and this spec's has moved to ${moved}`, repair),
    ].flatMap((finding) => (finding ? { spec: spec.id, file: `${spec.path}/${name}`, ...finding } : [])),
  );
}

function workAfterArchive(workspace: Workspace, spec: PartialSpec, link: string): Finding[] {
  const text = orElse("", () => readText(workspace.root, targetPath(workspace.root, link))?.text ?? "");
  const [task] = newlyOwed(
    spec.tasks?.tasks ?? [],
    orElse([], () => readTasks(text).tasks),
  );
  if (!task || !holdsItsTasks(workspace, spec, link)) return [];
  const message = `${task.id} is open here, but its spec ${spec.id} was archived without it`;
  return [
    {
      spec: spec.id,
      file: link,
      ...warning("continued_after_archive", task.line, message, `specctl restore ${shellWord(spec.id)}`),
    },
  ];
}
