import { join } from "node:path";
import { firstConflict } from "../../base/markdown/conflicts.js";
import { escapeMarkdown } from "../../base/markdown/escape.js";
import { splitLines } from "../../base/text/lines.js";
import { type HandoffDocument, REQUIRED_SECTIONS, readHandoff } from "../../spec/handoff/read.js";
import { inOrder } from "../../spec/journal/order.js";
import type { TasksDocument } from "../../spec/tasks/document.js";
import { applyChanges } from "../../spec/tasks/edit.js";
import { readTasks } from "../../spec/tasks/read.js";
import { JOURNAL, type PartialSpec, PROSE_FILES } from "../../store/read/read-spec.js";
import { fromTemplate } from "../../store/workspace/templates.js";
import type { Workspace } from "../../store/workspace/workspace.js";
import { readText } from "../../system/files/read-file.js";
import { committedText, mergeBaseText } from "./git-versions.js";
import { mergeHandoffs } from "./merge/handoff.js";
import { settleConflicts, sidesOf } from "./merge/text.js";

export interface Mending {
  /** What is done to each file, by name. */
  actions: Map<string, string>;
  /** New texts of the files that the write path does not own. */
  texts: Map<string, string>;
}

export function mendJournal({ journal, files }: PartialSpec, { actions, texts }: Mending): void {
  const bad = new Set(journal.findings.filter(({ rule }) => rule !== "unknown_event").map(({ line }) => line));
  if (bad.size === 0) return;
  const kept = splitLines(files[JOURNAL]?.text ?? "").filter((_, index) => !bad.has(index + 1));
  texts.set(JOURNAL, kept.join(""));
  actions.set(JOURNAL, `set aside what is not an event (line ${[...bad].slice(0, 8).join(", ")})`);
}

export function mendProse(workspace: Workspace, asRead: PartialSpec, mending: Mending): void {
  for (const name of PROSE_FILES) {
    const text = readText(workspace.root, join(asRead.dir, name))?.text;
    const mended = mendText(workspace, asRead, name, text, mending);
    if (mended !== text) mending.texts.set(name, mended);
  }
}

export function mendTasks(workspace: Workspace, asRead: PartialSpec, mending: Mending): TasksDocument {
  const text = asRead.files["tasks.md"]?.text;
  const tasks = readTasks(mendText(workspace, asRead, "tasks.md", text, mending));
  const changes = text === undefined ? inOrder(asRead.journal.events).flatMap((event) => event.changes ?? []) : [];
  return applyChanges(tasks, changes);
}

/** A document that people write: brought back where it is missing, and merged where git gave up. */
function mendText(
  workspace: Workspace,
  asRead: PartialSpec,
  name: string,
  text: string | undefined,
  { actions }: Mending,
): string {
  if (text === undefined) {
    const committed = committedText(workspace, asRead.id, name);
    actions.set(
      name,
      committed === null
        ? "started again from its template; what was typed in it is not in the journal"
        : "restored from the last commit",
    );
    return committed ?? starter(workspace, asRead, name);
  }
  if (!firstConflict(text)) return text;
  const settled = settleConflicts(text, mergeBaseText(workspace, asRead.id, name));
  if (settled !== text) actions.set(name, "merged both sides");
  return settled;
}

function starter(workspace: Workspace, { id, state }: PartialSpec, name: string): string {
  const deliverables = state.deliverables.map((item) => `- ${escapeMarkdown(item)}`).join("\n");
  return fromTemplate(workspace, "spec", name, {
    id,
    title: escapeMarkdown(state.title || id),
    kind: state.spec_kind,
    deliverables,
  });
}

/** `sides` are the versions that were found. Only in a `trusted` one does a changed section mean a hand edit. */
export function mendHandoff(
  workspace: Workspace,
  asRead: PartialSpec,
  { actions }: Mending,
): { handoff: HandoffDocument; sides: HandoffDocument[]; trusted: boolean } {
  const text = asRead.files["handoff.md"]?.text;
  if (text !== undefined && firstConflict(text)) {
    const versions = sidesOf(text);
    actions.set("handoff.md", "rebuilt from the journal, with both sides' own text");
    const handoff = mergeHandoffs({ ...versions, base: mergeBaseText(workspace, asRead.id, "handoff.md") });
    return { handoff, sides: Object.values(versions).map((side) => readHandoff(side)), trusted: false };
  }
  const read = text === undefined ? null : readHandoff(text);
  const found = read?.sections.size === 0 && /[^\P{Cc}\s]/u.test(read.text) ? null : read;
  const missing = REQUIRED_SECTIONS.filter((name) => !found?.sections.has(name));
  if (found && (missing.length === 0 || found.sections.has("Checkpoint History"))) {
    if (missing.length > 0) actions.set("handoff.md", `added the sections ${missing.join(", ")}`);
    return { handoff: found, sides: [found], trusted: true };
  }
  // What is left of a file that was cut short may end in half a sentence, which is nobody's edit.
  actions.set("handoff.md", "rebuilt from the journal");
  const kept = found?.text.trim()
    ? found
    : readHandoff(committedText(workspace, asRead.id, "handoff.md") ?? starter(workspace, asRead, "handoff.md"));
  return { handoff: kept, sides: [kept], trusted: false };
}
