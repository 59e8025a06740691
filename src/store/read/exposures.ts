import type { Warning } from "../../base/errors/errors.js";
import { describeExposure, exposedLines } from "../../base/masking/credentials.js";
import type { Finding } from "../../spec/schema/shapes.js";
import { folderReader, readFolder } from "../../system/files/read-file.js";
import type { Workspace } from "../workspace/workspace.js";
import { findingWarning, type PartialSpec } from "./read-spec.js";

const MAX_WARNINGS = 5;

/** What the spec's documents expose, by file and line. The secret itself is never repeated. */
export function privacyFindings(spec: PartialSpec, texts: ReadonlyMap<string, string>): Finding[] {
  return [...texts].flatMap(([name, text]) =>
    exposedLines(text).map(({ line, kind }) => ({
      spec: spec.id,
      file: `${spec.path}/${name}`,
      line,
      rule: "privacy",
      severity: "warning" as const,
      message: `this line holds ${describeExposure(kind)}, and these files get committed`,
      fix:
        kind === "credential"
          ? "remove it, and replace the credential if it was ever committed"
          : "remove it, or use a path from the root",
    })),
  );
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
    if (!name.endsWith(".md") && name !== "meta.json") continue;
    try {
      const file = name in spec.files ? spec.files[name as keyof PartialSpec["files"]] : read(name);
      if (file) texts.set(name, file.text);
    } catch (error) {
      onError?.(name, error);
    }
  }
  return texts;
}

export function privacyWarnings(workspace: Workspace, spec: PartialSpec): Warning[] {
  const findings = privacyFindings(spec, documentTexts(workspace, spec));
  const warnings = findings.slice(0, MAX_WARNINGS).map(findingWarning);
  const more = findings.length - warnings.length;
  return more > 0
    ? [...warnings, { code: "privacy", message: `${more} more such lines: specctl validate ${spec.id}` }]
    : warnings;
}
