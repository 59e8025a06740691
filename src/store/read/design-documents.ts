import { orElse } from "../../base/errors/errors.js";
import { withLineFeeds } from "../../base/text/lines.js";
import { fingerprint } from "../../base/text/text.js";
import type { Hashes } from "../../spec/schema/shapes.js";
import type { SpecFolder } from "../workspace/locate.js";
import type { Workspace } from "../workspace/workspace.js";
import { readProse } from "./read-spec.js";

/** The documents whose change means that the handoff may no longer hold. */
export const DESIGN_DOCUMENTS = ["requirements.md", "design.md"] as const;

export function documentHash(text: string): string {
  return fingerprint(withLineFeeds(text).normalize("NFC").trimEnd());
}

export function hashDesignDocuments(workspace: Workspace, folder: SpecFolder): Hashes {
  const hashOf = (name: string): string | null => {
    const text = readProse(workspace, folder, name);
    return text === undefined ? null : documentHash(text);
  };
  return Object.fromEntries(DESIGN_DOCUMENTS.map((name) => [name, orElse("unreadable", () => hashOf(name))]));
}
