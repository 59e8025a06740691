import { warning } from "../../base/errors/finding.js";
import { shellWord } from "../../base/text/text.js";
import type { Finding } from "../../spec/schema/shapes.js";
import type { PartialSpec } from "../read/read-spec.js";
import type { Workspace } from "../workspace/workspace.js";
import { pointersOf } from "./documents.js";
import { linkedPaths } from "./linked-list.js";
import { movedPointers } from "./moved.js";

/** What is amiss with links that can still be read. */
export function linkFindings(workspace: Workspace, spec: PartialSpec): Finding[] {
  if (!spec.files["tasks.md"]?.link) return [];
  const [listed, repair] = [linkedPaths(workspace), `specctl repair ${shellWord(spec.id)}`];
  const hasLostTasks = spec.edit?.marks?.some(({ to }) => to === null);
  const moved = hasLostTasks ? movedPointers(workspace, spec)?.get("tasks.md")?.target : undefined;
  return [...pointersOf(workspace, spec)].flatMap(([name, { target, typed }]) =>
    [
      typed &&
        warning(
          "pointer_edited",
          1,
          `it only points to ${target}, so what was typed into it is not read`,
          "move that text there",
        ),
      !listed.has(target) &&
        warning("link_unlisted", 1, `a change of ${target} still counts as a change of the code`, repair),
      name === "tasks.md" &&
        moved &&
        warning("link_moved", 1, `${target} now holds other work, and this spec's has moved to ${moved}`, repair),
    ].flatMap((finding) => (finding ? { spec: spec.id, file: `${spec.path}/${name}`, ...finding } : [])),
  );
}
