import { existsSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { asConflict } from "../../base/merge/units.js";
import { encode } from "../../base/text/encoding.js";
import { readJournal } from "../../spec/journal/journal-file.js";
import { JOURNAL, journalText, PROSE_FILES } from "../../store/read/read-spec.js";
import { keepCopy } from "../../store/workspace/local.js";
import { folderAt, type SpecFolder } from "../../store/workspace/locate.js";
import type { Workspace } from "../../store/workspace/workspace.js";
import { filesBelow } from "../../system/files/files-below.js";
import { confine } from "../../system/files/paths.js";
import { readText } from "../../system/files/read-file.js";
import { writeAtomically } from "../../system/files/write-file.js";
import { salvageMeta } from "./salvage-meta.js";

/**
 * True when one spec lies in both locations, as git leaves it when one branch archived what
 * another changed. Two whole specs with separate histories merely share a name.
 */
export function isSplit(workspace: Workspace, id: string): boolean {
  const [active, archived] = [folderAt(workspace, "active", id), folderAt(workspace, "archive", id)];
  if (!existsSync(active.dir) || !existsSync(archived.dir)) return false;
  const isPartial = ({ dir }: SpecFolder): boolean =>
    ["meta.json", "tasks.md", ...PROSE_FILES].some((name) => !existsSync(join(dir, name)));
  const [ours, theirs] = [active, archived].map(({ dir }) => readJournal(journalText(workspace.root, dir)));
  if (ours?.events.length && theirs?.events.length) return ours.events.some((event) => theirs.lines.has(event.id));
  const [began, beganToo] = [active, archived].map(
    ({ dir }) => salvageMeta(readText(workspace.root, join(dir, "meta.json"))?.text ?? "").created_at,
  );
  return (isPartial(active) || isPartial(archived)) && (!began || !beganToo || began === beganToo);
}

/** Gathers both halves in the archive, with a conflict wherever they differ. The caller holds the lock. */
export async function reunite(workspace: Workspace, id: string): Promise<void> {
  const { root } = workspace;
  const [from, to] = [confine(root, folderAt(workspace, "active", id).dir), folderAt(workspace, "archive", id).dir];
  for (const name of filesBelow(root, from)) {
    const [ours, theirs] = [from, to].map((folder) => readText(root, join(folder, name), Number.POSITIVE_INFINITY));
    if (!ours || theirs?.bytes.equals(ours.bytes)) continue;
    await keepCopy(workspace, id, `active-${basename(name)}`, ours.bytes);
    if (theirs) await keepCopy(workspace, id, `archive-${basename(name)}`, theirs.bytes);
    const isOurs = name.endsWith(".md") || name === "meta.json";
    const joined =
      theirs &&
      (name === JOURNAL
        ? `${theirs.text.trimEnd()}\n${ours.text}`
        : isOurs
          ? asConflict(ours.text, theirs.text)
          : undefined);
    await writeAtomically(root, join(to, name), joined ? encode(joined, ours.form) : ours.bytes);
  }
  rmSync(from, { recursive: true });
}
