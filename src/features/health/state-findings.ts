import { lineOfKey } from "../../base/json/parse.js";
import { fold, someOf } from "../../base/text/text.js";
import { ago } from "../../base/text/time.js";
import type { SectionName } from "../../spec/handoff/read.js";
import { inOrder } from "../../spec/journal/order.js";
import { ageFindings } from "../../spec/lifecycle/status.js";
import { continuedAfterArchive, unsupportedClaim } from "../../spec/lifecycle/supported-status.js";
import { error, type Remark, warning } from "../../spec/tasks/findings.js";
import type { Spec } from "../../store/read/read-spec.js";
import { findFolder, hasTwin } from "../../store/workspace/locate.js";
import type { Workspace } from "../../store/workspace/workspace.js";

function lineInMeta(spec: Spec, key: string): number {
  return lineOfKey(spec.files["meta.json"]?.text ?? "", key);
}

export function checkState(workspace: Workspace, spec: Spec): Remark[] {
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
  const [age] = ageFindings(state, workspace.settings.stale_hours, workspace.now());
  if (age?.code === "future_checkpoint") {
    remarks.push(warning(age.code, lineInMeta(spec, "last_checkpoint_at"), age.message, age.fix ?? ""));
  } else if (age && state.last_checkpoint_at) {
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

export function checkPlace(workspace: Workspace, spec: Spec, repair: string): Remark[] {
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
export function outsideEdits(spec: Spec): [string, Remark][] {
  const { edit, handoff, tasks } = spec;
  const remark = (line: number | undefined, what: string): Remark =>
    warning("outside_edit", line, `${what} outside specctl`, "none needed: the next write records it");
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
