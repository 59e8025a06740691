import { basename } from "node:path";
import { readTime } from "../../../base/text/time.js";
import { arrange } from "../reading/documents.js";
import type { Reader } from "../reading/reader.js";
import type { ForeignSpec, Source } from "../reading/source.js";

/** OpenSpec puts the day before a change's name when it archives it. */
export const ARCHIVE_DATE = /^(\d{4}-\d\d-\d\d)-/;

export function readOpenSpec(reader: Reader, { dir, archived }: Source): ForeignSpec[] {
  const name = basename(dir);
  const documents = arrange(reader.files(dir), { "requirements.md": ["proposal.md", "requirements.md"] });
  const archivedAt = (archived && readTime(ARCHIVE_DATE.exec(name)?.[1] ?? "")) || undefined;
  return [{ path: dir, name, documents, archivedAt }];
}
