import { existsSync } from "node:fs";
import { basename, join } from "node:path";
import { encode, PLAIN } from "../../base/text/encoding.js";
import { spliceLines, splitLines } from "../../base/text/lines.js";
import { isWithin } from "../../system/files/paths.js";
import { readText } from "../../system/files/read-file.js";
import { writeAtomically } from "../../system/files/write-file.js";
import { JOURNAL } from "../read/read-spec.js";
import { LOCATIONS } from "./locate.js";
import { hiddenFiles } from "./sparse.js";
import { fromTemplate } from "./templates.js";
import type { Workspace } from "./workspace.js";

const STEERING_FILES = ["workflow.md", "preferences.md", "product.md", "tech.md", "structure.md"];
const UNION_MERGE = `${JOURNAL} merge=union`;
/** GitHub and GitLab fold such files in a diff. */
export const GENERATED = [JOURNAL, "meta.json"].map((name) => `${name} linguist-generated=true gitlab-generated=true`);

/** The folders and steering files that a workspace should have, and this one lacks. */
export async function missingParts(workspace: Workspace): Promise<string[]> {
  const { root, specsDir, steeringDir } = workspace;
  const parts = [
    ...LOCATIONS.map((name) => join(specsDir, name)),
    ...STEERING_FILES.map((name) => join(steeringDir, name)),
  ];
  const absent = parts.filter((path) => !existsSync(path));
  const hidden = (await hiddenFiles(workspace, absent)).map((file) => join(root, file));
  return absent.filter((path) => !hidden.some((file) => isWithin(path, file)));
}

/** Adds what is missing, and never touches what is there. */
export async function scaffold(workspace: Workspace): Promise<void> {
  for (const path of await missingParts(workspace)) {
    const name = basename(path);
    if (STEERING_FILES.includes(name))
      await writeAtomically(workspace.root, path, fromTemplate(workspace, "steering", name));
    // Git keeps no empty folder, and these two mark the root.
    else await writeAtomically(workspace.root, join(path, ".gitkeep"), "");
  }
  await ensureUnionMerge(workspace);
}

export function hasUnionMerge({ root, specsDir }: Workspace): boolean {
  return /journal\.jsonl\s.*merge=/.test(readText(root, join(specsDir, ".gitattributes"))?.text ?? "");
}

/** Lets git merge two branches' journals by keeping the lines of both. */
export async function ensureUnionMerge(workspace: Workspace): Promise<void> {
  if (hasUnionMerge(workspace)) return;
  const path = join(workspace.specsDir, ".gitattributes");
  const file = readText(workspace.root, path);
  if (!file && (await hiddenFiles(workspace, [path])).length > 0) return;
  const lines = splitLines(file?.text ?? "");
  // Another writer may have added it since the check.
  if (!file?.text.includes(UNION_MERGE))
    spliceLines(lines, lines.length, lines.length, [UNION_MERGE, ...(file ? [] : GENERATED)]);
  await writeAtomically(workspace.root, path, encode(lines.join(""), file?.form ?? PLAIN));
}
