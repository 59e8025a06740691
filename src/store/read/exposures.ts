import type { Warning } from "../../base/errors/errors.js";
import { secretValues } from "../../base/masking/environment.js";
import {
  ALLOW_COMMENT,
  describeExposure,
  type Exposure,
  type ExposureKind,
  exposuresIn,
} from "../../base/masking/exposures.js";
import type { Finding } from "../../spec/schema/shapes.js";
import { isEditorsFile } from "../../system/files/files-below.js";
import { folderReader, readFolder } from "../../system/files/read-file.js";
import { behindPointer, documentPath } from "../links/documents.js";
import type { Workspace } from "../workspace/workspace.js";
import { findingWarning, JOURNAL, type PartialSpec } from "./read-spec.js";

const MAX_WARNINGS = 5;

const FIXES: Record<ExposureKind, string> = {
  credential: "remove it, and replace the credential if it was ever committed",
  "possible credential": "if it is one, remove it, and replace it if it was ever committed",
  "home path": "use a path from the root",
  "e-mail address": "remove it",
};

/** The files into which specctl copies what others say. */
const COPYING = ["handoff.md", "meta.json", JOURNAL];

/** What the spec's files expose, by file and line. The secret itself is never repeated. */
export function privacyFindings(
  workspace: Workspace,
  spec: PartialSpec,
  texts: ReadonlyMap<string, string>,
): Finding[] {
  const known = secretValues(workspace.env);
  const files = [...texts].map(([name, text]) => ({ name, found: exposuresIn(readable(name, text), known) }));
  const valuesIn = (others: string, isWanted: (exposure: Exposure) => boolean): Set<string> =>
    new Set(files.flatMap(({ name, found }) => (name === others ? [] : found.filter(isWanted).map(identity))));
  return files.flatMap(({ name, found }) => {
    // A copy of what a person allowed is allowed. The journal repeats the documents, and itself.
    const settled = COPYING.includes(name) ? valuesIn(name, ({ allowed }) => allowed || name === JOURNAL) : undefined;
    const findings = new Map<string, Finding>();
    for (const exposure of found) {
      const { line, kind, allowed } = exposure;
      if (allowed || settled?.has(identity(exposure))) continue;
      if (name === JOURNAL) settled?.add(identity(exposure));
      findings.set(`${line} ${kind}`, {
        spec: spec.id,
        file: documentPath(workspace, spec, name),
        line,
        rule: "privacy",
        severity: "warning",
        message: describeExposure("this line", kind),
        fix: `${FIXES[kind]}; to keep it, ${name.endsWith(".md") && name !== "handoff.md" ? `add ${ALLOW_COMMENT} to the line` : `put it in notes.md on a line with ${ALLOW_COMMENT}`}`,
      });
    }
    return [...findings.values()];
  });
}

/** The same for a value and its copy, however each file escapes it. */
function identity({ value }: Exposure): string {
  return value.replace(/[\\\s]/g, "");
}

/** JSON without its escapes, line for line. A key in the journal may be a file's name, so it says nothing of its value. */
function readable(name: string, text: string): string {
  if (name.endsWith(".md")) return text;
  const values = name === JOURNAL ? text.replace(/(?<!\\)":/g, '";') : text;
  return values.replace(/\\(["\\nrt])/g, (_, escaped: string) => (/["\\]/.test(escaped) ? escaped : " "));
}

/** The spec's markdown files and meta.json, by name. Those that can't be read are left to `validate`. */
export function documentTexts(
  { root }: Workspace,
  spec: PartialSpec,
  onError?: (name: string, error: unknown) => void,
): Map<string, string> {
  const texts = new Map<string, string>();
  const read = folderReader(root, spec.dir);
  for (const { name } of readFolder(root, spec.dir)) {
    if ((!name.endsWith(".md") && name !== "meta.json") || isEditorsFile(name)) continue;
    try {
      const file =
        name in spec.files
          ? spec.files[name as keyof PartialSpec["files"]]
          : behindPointer(root, spec, name, read(name));
      // A single plan is linked under two names.
      const isRepeat = name !== "tasks.md" && file?.link !== undefined && file.link === spec.files["tasks.md"]?.link;
      if (file) texts.set(name, isRepeat ? "" : file.text);
    } catch (error) {
      onError?.(name, error);
    }
  }
  return texts;
}

export function privacyWarnings(workspace: Workspace, spec: PartialSpec): Warning[] {
  const findings = privacyFindings(workspace, spec, documentTexts(workspace, spec));
  const warnings = findings.slice(0, MAX_WARNINGS).map(findingWarning);
  const more = findings.length - warnings.length;
  return more > 0
    ? [...warnings, { code: "privacy", message: `${more} more such lines: specctl validate ${spec.id}` }]
    : warnings;
}
