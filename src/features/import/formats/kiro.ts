import { folderSpec } from "../reading/documents.js";
import type { FormatDefinition } from "../reading/format.js";

const SIGNS = ["requirements.md", "bugfix.md", "design.md", "tasks.md"];

export const kiro: FormatDefinition = {
  knownBy: [".kiro"],
  homes: [".kiro/specs"],
  signs: SIGNS,
  straySigns: SIGNS,
  nests: true,
  steering: [".kiro/steering"],
  // Kiro's three documents are ours already. A spec for a bug has bugfix.md for its requirements.
  read: (reader, { dir }) => [folderSpec(reader, dir, { "requirements.md": ["requirements.md", "bugfix.md"] })],
};
