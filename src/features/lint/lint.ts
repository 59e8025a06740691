import { existsSync } from "node:fs";
import { posix } from "node:path";
import { type Outcome, orElse, toFailure } from "../../base/errors/errors.js";
import { error, warning } from "../../base/errors/finding.js";
import { nameSpelled } from "../../base/text/spelling.js";
import { isClosed } from "../../spec/lifecycle/status.js";
import type { Finding } from "../../spec/schema/shapes.js";
import { specMarkdown } from "../../store/links/documents.js";
import { originOf } from "../../store/read/origin.js";
import { inspectSpec } from "../../store/read/read-spec.js";
import type { SpecFolder } from "../../store/workspace/locate.js";
import { SETTINGS_FILE } from "../../store/workspace/settings.js";
import type { Workspace } from "../../store/workspace/workspace.js";
import { fromRoot, tryConfine } from "../../system/files/paths.js";
import { readMarkdown } from "../../system/files/read-markdown.js";
import { foldersToCheck, judge, type Report, type ValidateInput } from "../health/index.js";

export type LintInput = ValidateInput;

type Linter = typeof import("./rules/lint-documents.js");

/** Checks the prose of one spec or of all, and of the steering, which applies to each. */
export async function lint(workspace: Workspace, input: LintInput = {}): Promise<Outcome<Report>> {
  const folders = await foldersToCheck(workspace, input);
  const linter = await import("./rules/lint-documents.js");
  const off = workspace.settings.lint_off.flatMap((name) => nameSpelled(linter.RULE_NAMES, name) ?? []);
  const findings = [...folders, null].flatMap((folder) => lintFolder(workspace, linter, folder, off));
  const warnings = workspace.settings.lint_off
    .filter((name) => !nameSpelled(linter.RULE_NAMES, name))
    .map((name) => ({
      code: "unknown_rule",
      message: `${SETTINGS_FILE}: lint_off names "${name}", which is not one of ${linter.RULE_NAMES.join(", ")}`,
    }));
  return { ...judge(workspace, { specs: folders.map(({ id }) => id), findings }, input), warnings };
}

/** Without a spec's folder, it lints the steering. */
function lintFolder(workspace: Workspace, linter: Linter, home: SpecFolder | null, off: readonly string[]): Finding[] {
  const { root, settings } = workspace;
  const { id: spec, dir } = home ?? { id: null, dir: workspace.steeringDir };
  const origin = home ? originOf(root, dir)?.path : undefined;
  const folder = fromRoot(root, dir);
  const { texts, errors, pathOf } = home ? specMarkdown(workspace, home) : readMarkdown(root, dir);
  const unread = [...errors].map(([path, thrown]) => unreadFinding(spec, fromRoot(root, path), thrown));
  // It is the tool's view of the journal, and its text is mended with a checkpoint.
  if (spec !== null) texts.delete("handoff.md");
  try {
    const findings = linter.lintDocuments(texts, {
      off,
      isSpec: spec !== null,
      hasDefaultProof: settings.verify.length > 0,
      isClosed: home !== null && orElse(false, () => isClosed(inspectSpec(workspace, home).state.status)),
      isImported: origin !== undefined,
      checkLink: (from, path) => checkLink({ root, here: posix.dirname(pathOf(from)), origin }, from, path),
    });
    const found = [...findings].flatMap(([name, each]) =>
      each.map((finding) => ({ spec, file: pathOf(name), ...finding })),
    );
    return [...unread.filter(({ rule }) => !off.includes(rule)), ...found];
  } catch (thrown) {
    return [...unread, unreadFinding(spec, folder, thrown)];
  }
}

function unreadFinding(spec: string | null, file: string, thrown: unknown): Finding {
  const { code, message, fix } = toFailure(thrown);
  const text = message.replace(file, "it");
  const finding =
    code === "limit" ? warning("not_linted", 1, `${text}, so it was skipped`, fix) : error(code, 1, text, fix);
  return { spec, file, ...finding };
}

/** A link that no longer holds may have been written from the root, or from where the spec was before its import. */
function checkLink(
  { root, here, origin }: { root: string; here: string; origin: string | undefined },
  from: string,
  path: string,
): { meant?: string } | undefined {
  const exists = (target: string): boolean => existsSync(tryConfine(root, target) ?? "");
  if (exists(posix.join(here, path))) return undefined;
  const target = [...(origin ? [posix.join(origin, posix.dirname(from), path)] : []), path].find(exists);
  return { meant: target && posix.relative(`/${here}`, `/${target}`) };
}
