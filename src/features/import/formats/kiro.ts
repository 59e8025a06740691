import { basename } from "node:path";
import { arrange } from "../reading/documents.js";
import type { Reader } from "../reading/reader.js";
import type { ForeignSpec, Source } from "../reading/source.js";

/** Kiro's three documents are ours already. A spec for a bug has bugfix.md for its requirements. */
export function readKiro(reader: Reader, { dir }: Source): ForeignSpec[] {
  const documents = arrange(reader.files(dir), { "requirements.md": ["requirements.md", "bugfix.md"] });
  return [{ path: dir, name: basename(dir), documents }];
}
