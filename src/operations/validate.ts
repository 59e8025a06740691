import { checkHandoff, checkTasks, error, type Remark, warning } from "../documents/checks.js";
import { firstConflict } from "../documents/conflicts.js";
import type { SectionName } from "../documents/handoff/read.js";
import { lineOfKey } from "../documents/meta.js";
import { toFailure, usageError } from "../model/errors.js";
import { inOrder } from "../model/events.js";
import { isStale } from "../model/lifecycle.js";
import type { Outcome } from "../model/outcome.js";
import type { Finding } from "../model/shapes.js";
import { continuedAfterArchive, unsupportedClaim } from "../model/support.js";
import { fold, plural, shellWord, someOf } from "../model/text.js";
import { ago } from "../model/time.js";
import { chooseSpec } from "../workspace/choose-spec.js";
import { findFolder, hasTwin, type SpecFolder, specFolders } from "../workspace/locate.js";
import { fromRoot } from "../workspace/paths.js";
import { inspectSpec, isWhole, JOURNAL, PROSE_FILES, type Reading, type Spec } from "../workspace/read-spec.js";
import type { Workspace } from "../workspace/workspace.js";
import { documentTexts, privacyFindings } from "./privacy.js";
import { encodingFindings } from "./reading-warnings.js";
import type { SpecInput } from "./summary.js";

export interface ValidateInput extends SpecInput {
  /** Every spec, the archive included. */
  all?: boolean;
  /** Fail on warnings too. */
  strict?: boolean;
}

export interface Report {
  /** The ids of the specs that were checked. */
  specs: string[];
  findings: Finding[];
}

export async function validate(workspace: Workspace, input: ValidateInput = {}): Promise<Outcome<Report>> {
  const folders = await foldersToCheck(workspace, input);
  return judge(
    workspace,
    { specs: folders.map(({ id }) => id), findings: folders.flatMap((folder) => validateFolder(workspace, folder)) },
    input,
  );
}

export async function foldersToCheck(workspace: Workspace, { id, all }: ValidateInput): Promise<SpecFolder[]> {
  if (all && id !== undefined) throw usageError("an id and --all can't be given together", "leave one out");
  return all ? specFolders(workspace) : [await chooseSpec(workspace, id)];
}

/** A report fails on an error, and under `strict` on a warning too. */
export function judge({ settings }: Workspace, data: Report, { strict }: ValidateInput): Outcome<Report> {
  const failing = data.findings.filter(({ severity }) => severity === "error" || strict || settings.strict);
  const [first] = failing;
  return {
    data,
    warnings: [],
    failure: first && { code: "invalid", message: `${plural(failing.length, "problem")} found`, fix: first.fix },
  };
}

export function validateFolder(workspace: Workspace, folder: SpecFolder): Finding[] {
  try {
    return findingsOf(workspace, inspectSpec(workspace, folder));
  } catch (thrown) {
    const { code, message, fix } = toFailure(thrown);
    return [
      {
        spec: folder.id,
        file: `${fromRoot(workspace.root, folder.dir)}/meta.json`,
        ...error(code, undefined, message, fix),
      },
    ];
  }
}

export function findingsOf(workspace: Workspace, spec: Reading): Finding[] {
  const findings = [...spec.faults];
  const add = (name: string, remarks: readonly Remark[]): void => {
    for (const remark of remarks) findings.push({ spec: spec.id, file: `${spec.path}/${name}`, ...remark });
  };
  const repair = `specctl repair ${shellWord(spec.id)}`;
  const texts = documentTexts(workspace, spec, (name, thrown) => {
    const { code, message, fix } = toFailure(thrown);
    add(name, [error(code, undefined, message.replace(`${spec.path}/${name}`, "it"), fix)]);
  });
  for (const name of PROSE_FILES) {
    const line = firstConflict(texts.get(name) ?? "");
    if (line) add(name, [error("conflict_markers", line, "it has merge conflict markers", repair)]);
    if (!texts.has(name) && !findings.some(({ file }) => file.endsWith(`/${name}`))) {
      add(name, [error("missing_file", undefined, "it is missing", `restore it from git, or run ${repair}`)]);
    }
  }
  add(JOURNAL, checkJournal(spec, repair));
  if (spec.handoff) add("handoff.md", checkHandoff(spec.handoff));
  if (spec.tasks) add("tasks.md", checkTasks(spec.tasks, spec.state));
  if (isWhole(spec)) {
    add("meta.json", [...checkState(workspace, spec), ...checkPlace(workspace, spec, repair)]);
    for (const [name, remark] of outsideEdits(spec)) add(name, [remark]);
  }
  return [...findings, ...encodingFindings(spec), ...privacyFindings(spec, texts)];
}

function checkJournal({ journal, standing, files }: Reading, repair: string): Remark[] {
  const remarks = journal.faults.map(({ rule, line, message }) =>
    rule === "unknown_event"
      ? warning(rule, line, message, "upgrade specctl; the event is kept")
      : error(rule, line, message, `correct the line, or run ${repair}`),
  );
  if (journal.torn)
    remarks.push(
      warning(
        "torn_line",
        files[JOURNAL]?.text.trimEnd().split("\n").length,
        "the last line was cut short, and is ignored",
        "none needed: the next write sets it aside",
      ),
    );
  if (standing === "merged")
    remarks.push(
      warning(
        "unfolded_merge",
        undefined,
        "it has events from another branch that the documents don't show yet",
        repair,
      ),
    );
  if (standing === "short") {
    const [rule, message] = files[JOURNAL]
      ? ["journal_short", "it lacks events that meta.json reflects"]
      : ["missing_file", "it is missing"];
    remarks.push(error(rule, undefined, message, `restore it from git, or run ${repair} to go on from what is left`));
  }
  return remarks;
}

function lineInMeta(spec: Spec, key: string): number {
  return lineOfKey(spec.files["meta.json"]?.text ?? "", key);
}

function checkState(workspace: Workspace, spec: Spec): Remark[] {
  const { state, id } = spec;
  const remarks: Remark[] = [];
  if (state.status === "in_progress" && state.next_action === null) {
    remarks.push(
      error(
        "no_next_action",
        lineInMeta(spec, "next_action"),
        "the spec is in progress, but has no next action",
        `specctl set-status ${id} --status in_progress --next "…"`,
      ),
    );
  }
  if (state.last_checkpoint_at && isStale(state, workspace.settings.stale_hours, workspace.now())) {
    const message = `the last checkpoint is stale: it was made ${ago(state.last_checkpoint_at, workspace.now())}`;
    remarks.push(
      warning(
        "stale",
        lineInMeta(spec, "last_checkpoint_at"),
        message,
        "check the evidence again, then record a checkpoint",
      ),
    );
  }
  const unsupported = unsupportedClaim(spec, spec.events);
  if (unsupported)
    remarks.push(
      warning(
        "unsupported_status",
        lineInMeta(spec, "status"),
        unsupported,
        `finish the work, or run specctl set-status ${id} --status in_progress --phase execution`,
      ),
    );
  for (const [key, others] of [
    ["parent", state.parent ? [state.parent] : []],
    ["after", state.after],
  ] as const) {
    const gone = others.filter((other) => !findFolder(workspace, other));
    if (gone.length > 0)
      remarks.push(
        warning(
          "dangling_spec",
          lineInMeta(spec, key),
          `${key} names ${someOf(gone)}, which is not a spec`,
          "correct or remove it",
        ),
      );
  }
  return remarks;
}

function checkPlace(workspace: Workspace, spec: Spec, repair: string): Remark[] {
  const line = lineInMeta(spec, "spec_id");
  const remarks: Remark[] = [];
  if (fold(spec.meta.spec_id) !== fold(spec.id))
    remarks.push(warning("id_mismatch", line, `spec_id is ${spec.meta.spec_id}, but the folder is ${spec.id}`, repair));
  if (spec.location === "active" && spec.state.status === "archived") {
    remarks.push(
      warning(
        "unfinished_archive",
        lineInMeta(spec, "status"),
        "the status is archived, but the folder is still among the active",
        "specctl doctor --fix",
      ),
    );
  }
  if (spec.location === "active" && hasTwin(workspace, spec)) {
    remarks.push(
      warning(
        "duplicate_spec",
        line,
        "the archive has a folder with the same id; the active one is used",
        `${repair} if a merge did this; otherwise rename one`,
      ),
    );
  }
  if (spec.location === "archive" && continuedAfterArchive(inOrder(spec.events))) {
    remarks.push(
      warning("continued_after_archive", line, "the spec was archived on one branch and continued on another", repair),
    );
  }
  return remarks;
}

/** Adding and rewording tasks is what tasks.md is for, so only a changed mark is remarked on. */
function outsideEdits(spec: Spec): [string, Remark][] {
  const { edit, handoff, tasks } = spec;
  const remark = (line: number | undefined, what: string): Remark =>
    warning(
      "outside_edit",
      line,
      `${what} outside specctl`,
      "none needed: it is obeyed, and the next write records it",
    );
  const sections = Object.keys(edit?.handoff?.sections ?? {}) as SectionName[];
  const keys = edit?.source ? [] : Object.keys(edit?.meta ?? {});
  const marks = edit?.marks?.filter(({ from, to }) => from !== null && to !== null).map(({ task }) => task) ?? [];
  const found = sections.map((name): [string, Remark] => [
    "handoff.md",
    remark((handoff.sections.get(name)?.start ?? 0) + 1, `"${name}" was edited`),
  ]);
  if (keys[0]) found.push(["meta.json", remark(lineInMeta(spec, keys[0]), `${someOf(keys)} changed`)]);
  if (marks[0])
    found.push([
      "tasks.md",
      remark(tasks.tasks.find(({ id }) => id === marks[0])?.line, `the mark of ${someOf(marks)} changed`),
    ]);
  return found;
}
