import { folderSpec, type Roles } from "../reading/documents.js";
import type { FormatDefinition } from "../reading/format.js";

export const SPECKIT_ROLES: Roles = {
  "requirements.md": ["spec.md", "requirements.md"],
  "design.md": ["plan.md", "design.md"],
};

export const speckit: FormatDefinition = {
  knownBy: [".specify", "specs"],
  homes: ["specs", ".specify/specs"],
  signs: ["spec.md", "plan.md", "tasks.md"],
  straySigns: ["spec.md", "plan.md"],
  steering: [".specify/memory", ".specify/constitution.md", "memory/constitution.md"],
  read: (reader, { dir }) => [folderSpec(reader, dir, SPECKIT_ROLES)],
};
