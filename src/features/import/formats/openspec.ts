import { readFrontmatter } from "../../../base/markdown/frontmatter.js";
import { decode } from "../../../base/text/encoding.js";
import { hasText } from "../../../base/text/text.js";
import { readTime } from "../../../base/text/time.js";
import { ARCHIVE_DATE } from "../../../store/links/moved.js";
import { folderSpec } from "../reading/documents.js";
import type { FormatDefinition, SteeringSource } from "../reading/format.js";
import type { Reader } from "../reading/reader.js";
import type { ForeignSpec, SourceFolder } from "../reading/source.js";

export const openspec: FormatDefinition = {
  knownBy: ["openspec"],
  homes: ["openspec/changes", "openspec/archive"],
  signs: ["proposal.md", ".openspec.yaml", "design.md", "tasks.md", "task.md", "specs"],
  straySigns: ["proposal.md", ".openspec.yaml"],
  steering: ["openspec/project.md"],
  settings: { path: "openspec/config.yaml", steeringIn: contextIn },
  leftBehind: {
    path: "openspec/specs",
    reason: "these describe the system and not a piece of work, so they stay where they are",
  },
  read: readChange,
};

function readChange(reader: Reader, { dir, archived }: SourceFolder): ForeignSpec[] {
  const spec = folderSpec(reader, dir, {
    "requirements.md": ["proposal.md", "requirements.md"],
    "tasks.md": ["tasks.md", "task.md"],
  });
  return [{ ...spec, archivedAt: (archived && readTime(ARCHIVE_DATE.exec(spec.name)?.[1] ?? "")) || undefined }];
}

function contextIn(reader: Reader, path: string): SteeringSource | undefined {
  const bytes = reader.file(path);
  if (!bytes) return undefined;
  const config = readFrontmatter(`---\n${decode(bytes).text.replace(/^---\s*\n/, "")}\n---\n`);
  if ("error" in config) throw new Error("it is not valid YAML");
  const { context, rules } = config.data;
  if (rules) reader.lose(path, "its rules for each kind of document were not carried over");
  return typeof context === "string" && hasText(context)
    ? { path, name: "openspec-context.md", bytes: Buffer.from(`${context.trimEnd()}\n`) }
    : undefined;
}
