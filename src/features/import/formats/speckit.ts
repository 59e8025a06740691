import { basename } from "node:path";
import { arrange, type Roles } from "../reading/documents.js";
import type { Reader } from "../reading/reader.js";
import type { ForeignSpec, Source } from "../reading/source.js";

export const SPECKIT_ROLES: Roles = {
  "requirements.md": ["spec.md", "requirements.md"],
  "design.md": ["plan.md", "design.md"],
};

export function readSpecKit(reader: Reader, { dir }: Source): ForeignSpec[] {
  return [{ path: dir, name: basename(dir), documents: arrange(reader.files(dir), SPECKIT_ROLES) }];
}
