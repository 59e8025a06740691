import { existsSync } from "node:fs";
import { join } from "node:path";
import { encode, PLAIN } from "../documents/encoding.js";
import { spliceLines, splitLines } from "../documents/lines.js";
import { LOCATIONS } from "./locate.js";
import { readText } from "./read-file.js";
import { JOURNAL } from "./read-spec.js";
import { fromTemplate } from "./templates.js";
import type { Workspace } from "./workspace.js";
import { writeAtomically } from "./write-file.js";

const STEERING_FILES = ["workflow.md", "preferences.md", "product.md", "tech.md", "structure.md"];
const UNION_MERGE = `${JOURNAL} merge=union`;

/** The folders and steering files that a workspace should have, and this one lacks. */
export function missingParts({ specsDir, steeringDir }: Workspace): string[] {
  return [
    ...LOCATIONS.map((name) => join(specsDir, name)),
    ...STEERING_FILES.map((name) => join(steeringDir, name)),
  ].filter((path) => !existsSync(path));
}

/** Adds what is missing, and never touches what is there. */
export async function scaffold(workspace: Workspace): Promise<void> {
  const { root, specsDir, steeringDir } = workspace;
  for (const name of LOCATIONS) {
    // Git keeps no empty folder, and these two mark the root.
    if (!existsSync(join(specsDir, name))) await writeAtomically(root, join(specsDir, name, ".gitkeep"), "");
  }
  for (const name of STEERING_FILES) {
    if (!existsSync(join(steeringDir, name)))
      await writeAtomically(root, join(steeringDir, name), fromTemplate(workspace, "steering", name));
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
  const lines = splitLines(file?.text ?? "");
  // Another writer may have added it since the check.
  if (!file?.text.includes(UNION_MERGE)) spliceLines(lines, lines.length, lines.length, [UNION_MERGE]);
  await writeAtomically(workspace.root, path, encode(lines.join(""), file?.form ?? PLAIN));
}
