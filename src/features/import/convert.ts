import { posix } from "node:path";
import { SpecctlError } from "../../base/errors/errors.js";
import { firstConflict } from "../../base/markdown/conflicts.js";
import { writeMarkdown, writeTitle } from "../../base/markdown/escape.js";
import { maskCredentials } from "../../base/masking/credentials.js";
import { clip, someOf, unique } from "../../base/text/text.js";
import { timestamp } from "../../base/text/time.js";
import { placeOfGate } from "../../spec/identity/gates.js";
import { replay } from "../../spec/journal/event-list.js";
import type { EventDraft } from "../../spec/journal/order.js";
import { isFiller } from "../../spec/lifecycle/next-action.js";
import { markEdits } from "../../spec/reconcile/outside-edits.js";
import type { Gate } from "../../spec/schema/shapes.js";
import type { TasksDocument } from "../../spec/tasks/document.js";
import { checkMarkup, checkTasks } from "../../spec/tasks/findings.js";
import { readTasks } from "../../spec/tasks/read.js";
import { findBatch, isDone, isOwed } from "../../spec/tasks/tasks.js";
import { PROSE_FILES } from "../../store/read/read-spec.js";
import type { Workspace } from "../../store/workspace/workspace.js";
import type { NewSpec } from "../../store/write/create.js";
import { fromRoot, isWithin } from "../../system/files/paths.js";
import type { Source } from "./formats/format-list.js";
import { firstAction, importedStatus } from "./imported-status.js";
import { linkedDocuments } from "./linking.js";
import { type Documents, textOf, titleIn } from "./reading/documents.js";
import type { ForeignSpec } from "./reading/source.js";
import { sourceDigest } from "./sources/source-changes.js";

const MAX_TEXT_BYTES = 8000;

export interface Conversion {
  spec: NewSpec;
  tasks: TasksDocument;
  /** What was not carried over as it stood. */
  losses: string[];
}

/** Decides all that the spec will hold, and writes nothing. Refuses documents that `validate` would reject. */
export function convert(
  workspace: Workspace,
  source: Source,
  foreign: ForeignSpec,
  idOf: (spec: ForeignSpec) => string,
): Conversion {
  const id = idOf(foreign);
  const tasks = readSoundTasks(foreign.documents);
  const gates = foreign.hasNewGates ? [] : passedGates(tasks, source.archived);
  const approvals = gates.map((gate) => ({ event: "gate" as const, text: gate.text, ...placeOfGate(tasks, gate) }));
  const drafts = [{ event: "edit" as const, marks: markEdits(tasks, replay([])) }, ...approvals];
  const plan = { id, tasks, state: replay(drafts.map((draft, seq) => ({ ...draft, id: "", seq, at: "", actor: "" }))) };
  const { doubt, ...standing } = importedStatus(foreign, plan);
  const feature = foreign.features?.find(({ phase }) => phase !== "done");
  const recorded = foreign.nextAction !== undefined && !isFiller(foreign.nextAction) ? foreign.nextAction : undefined;
  const next_action = clip(
    recorded ?? firstAction(foreign, plan, standing.status, feature && idOf(feature)),
    MAX_TEXT_BYTES,
  );
  const title = clip(foreign.title ?? titleIn(foreign.documents) ?? foreign.name, 300);
  const batch = currentBatch(tasks);

  const past = foreign.history ?? [];
  const began = past.find((event) => event.event === "status");
  const stop = stopOf(workspace, source, foreign);
  const lastTime = stop?.at ?? past.at(-1)?.at;
  const history: EventDraft[] = [
    ...past,
    ...approvals.map((approval): EventDraft => ({ ...approval, at: lastTime })),
    ...(foreign.features ?? []).map((each): EventDraft => ({ event: "feature", spec: idOf(each), at: lastTime })),
  ];
  if (stop) history.push({ event: "checkpoint", type: "done", evidence: [], batch, next_action, ...standing, ...stop });
  else if (began) history.push({ event: "status", ...standing, at: lastTime });

  const now = timestamp(workspace.now());
  // A time in the future would outrank every event until then.
  const bounded = (at: string | undefined): string | undefined => (at && at < now && at > "1970" ? at : undefined);
  const spec: NewSpec = {
    id,
    location: source.archived ? "archive" : "active",
    origin: {
      format: source.format,
      path: fromRoot(workspace.root, foreign.path) || ".",
      digest: source.isLinked ? undefined : sourceDigest(foreign),
    },
    at: bounded([...history.map(({ at }) => at), foreign.archivedAt].sort()[0]),
    archivedAt: bounded(foreign.archivedAt),
    fields: {
      title,
      status: standing.status,
      phase: began?.phase ?? standing.phase,
      next_action,
      // Without a tasks.md, the template's batch stands.
      ...((foreign.documents.has("tasks.md") || source.isLinked) && { current_batch: batch }),
      parent: foreign.parent ? idOf(foreign.parent) : null,
      after: foreign.after?.map(idOf) ?? [],
    },
    ...(source.isLinked ? linkedDocuments(workspace, foreign, tasks) : { documents: withNotes(foreign, title) }),
    history: history.map((event) => ({ ...event, at: bounded(event.at), source: source.format })),
  };
  const losses = [
    ...markupLosses(tasks),
    ...(foreign.foundBy === null ? ["no tasks were found in it, so the spec has none yet"] : []),
    ...(doubt ? [`it is marked as finished, but ${doubt}, so its status is review`] : []),
  ];
  return { spec, tasks, losses };
}

function readSoundTasks(documents: Documents): TasksDocument {
  const refusal = (message: string): SpecctlError =>
    new SpecctlError("unreadable", message, "mend it, and import again");
  for (const name of ["tasks.md", ...PROSE_FILES]) {
    const text = textOf(documents, name) ?? "";
    if (text.includes("\0")) throw refusal(`the file that would be ${name} is not text`);
    const line = firstConflict(text);
    if (line) throw refusal(`the file that would be ${name} has merge conflict markers at line ${line}`);
  }
  const tasks = readTasks(textOf(documents, "tasks.md") ?? "");
  const finding = checkTasks(tasks, replay([])).find(({ severity }) => severity === "error");
  if (finding) throw refusal(`tasks.md:${finding.line}: ${finding.message}`);
  return tasks;
}

/** A batch that tasks.md names as current stands, since any other would mean editing the file. */
function currentBatch(document: TasksDocument): string | null {
  const name = document.current_batch?.id ?? document.tasks.find(isOwed)?.batch ?? document.batches.at(-1)?.id;
  return (name && findBatch(document, name)) ?? null;
}

function markupLosses(tasks: TasksDocument): string[] {
  const findings = checkMarkup(tasks);
  return unique(findings.map(({ message }) => message)).map((message) => {
    const lines = findings.filter((finding) => finding.message === message).map(({ line }) => String(line));
    return `tasks.md:${someOf(lines, 3)}: ${message}`;
  });
}

/** Other tools pass a gate without a record, but work beyond it shows that they did. */
function passedGates({ gates, tasks }: TasksDocument, archived: boolean): Gate[] {
  const furthest = tasks.findLast((task) => isDone(task) || task.mark === "-")?.line ?? 0;
  return gates.filter(({ line }) => line < furthest || (archived && !tasks.some(isOwed)));
}

function stopOf(
  { root }: Workspace,
  { project }: Source,
  { stop }: ForeignSpec,
): { at?: string; completed: string[]; blockers: string[]; decisions: string[]; files: string[] } | undefined {
  if (!stop) return undefined;
  const clipped = (texts: string[] = []): string[] => texts.map((text) => clip(text, MAX_TEXT_BYTES));
  const prefix = isWithin(root, project) ? fromRoot(root, project) : "";
  return {
    at: stop.at,
    completed: clipped(stop.completed),
    blockers: clipped(stop.blockers),
    decisions: clipped(stop.decisions),
    files: clipped(stop.files).map((file) => posix.join(prefix, file)),
  };
}

function withNotes({ documents, notes = [] }: ForeignSpec, title: string): Documents {
  if (notes.length === 0) return documents;
  const shown = (text: string): string => maskCredentials(clip(text, MAX_TEXT_BYTES));
  const lines = [
    `# Handoff: ${writeTitle(shown(title))}`,
    "",
    "## Notes For Next Session",
    "",
    ...notes.map((note) => `- ${writeMarkdown(shown(note))}`),
  ];
  return new Map(documents).set("handoff.md", Buffer.from(`${lines.join("\n")}\n`));
}
