import { join } from "node:path";
import { orElse } from "../../base/errors/errors.js";
import { terminated } from "../../base/merge/units.js";
import { bareLines } from "../../base/text/lines.js";
import { unique } from "../../base/text/text.js";
import { readText } from "../../system/files/read-file.js";
import { MARKDOWN_FILE } from "../../system/files/read-markdown.js";
import { writeAtomically } from "../../system/files/write-file.js";
import { withLocalLock } from "../workspace/local.js";
import type { Workspace } from "../workspace/workspace.js";

/*
 * Linked documents lie among the code, but a tick in one is no change of the code. One file lists them for the whole
 * workspace. A path stays in it after a move, since earlier checkpoints left that path out too.
 */

export const LINKED_LIST = ".linked";
const HEADING = "# The documents of linked specs, past and present. specctl does not count them as code.\n";

/** From the root. */
export function linkedPaths({ root, specsDir }: Pick<Workspace, "root" | "specsDir">): Set<string> {
  const text = orElse("", () => readText(root, join(specsDir, LINKED_LIST))?.text ?? "");
  return new Set(bareLines(text).filter((line) => MARKDOWN_FILE.test(line)));
}

export async function listAsLinked(workspace: Workspace, paths: readonly string[]): Promise<void> {
  const append = async (name: string, heading: string, lines: readonly string[]): Promise<void> => {
    const path = join(workspace.specsDir, name);
    const text = readText(workspace.root, path)?.text ?? heading;
    const added = unique(lines).filter((line) => !bareLines(text).includes(line));
    if (added.length > 0) await writeAtomically(workspace.root, path, `${terminated(text)}${added.join("\n")}\n`);
  };
  await withLocalLock(workspace, LINKED_LIST, async () => {
    await append(".gitattributes", "", [`${LINKED_LIST} merge=union`]);
    await append(LINKED_LIST, HEADING, paths);
  });
}
