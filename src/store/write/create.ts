import { mkdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { SpecctlError } from "../../base/errors/errors.js";
import { maskerFor } from "../../base/masking/credentials.js";
import { decode, encode, PLAIN } from "../../base/text/encoding.js";
import { foldCase, shellWord } from "../../base/text/text.js";
import { readHandoff } from "../../spec/handoff/read.js";
import { replay } from "../../spec/journal/event-list.js";
import { journalLines } from "../../spec/journal/journal-file.js";
import type { EventDraft } from "../../spec/journal/order.js";
import { checkNewId } from "../../spec/lifecycle/spec-id.js";
import { markEdits } from "../../spec/reconcile/outside-edits.js";
import { project } from "../../spec/reconcile/projection.js";
import type { Fields, InitEvent, Location } from "../../spec/schema/shapes.js";
import { readTasks } from "../../spec/tasks/read.js";
import { isOwed } from "../../spec/tasks/tasks.js";
import { confine, fromRoot } from "../../system/files/paths.js";
import { discard, makeFolder, renameWithRetries, syncFolder, writeSynced } from "../../system/files/write-file.js";
import { listAsLinked } from "../links/linked-list.js";
import { type Link, pointerText } from "../links/pointer.js";
import { JOURNAL, PROSE_FILES, readSpec } from "../read/read-spec.js";
import { ensureLocal, withLocalLock } from "../workspace/local.js";
import { findFolder, folderAt } from "../workspace/locate.js";
import { scaffold } from "../workspace/scaffold.js";
import { checkNoHiddenSpec } from "../workspace/sparse.js";
import { fromTemplate, specSlots } from "../workspace/templates.js";
import { abortWarnings } from "../workspace/unfinished-merge.js";
import type { Workspace } from "../workspace/workspace.js";
import type { Update } from "./commit.js";
import { eventsFromDrafts } from "./drafts.js";

export interface NewSpec {
  id: string;
  location?: Location;
  fields: Fields & { title: string };
  /** For an imported spec: where it came from, and when it began. */
  origin?: InitEvent["origin"];
  at?: string;
  branch?: string;
  archivedAt?: string;
  /** Documents by path in the spec's folder. Templates stand in for the usual ones that are not given. */
  documents?: ReadonlyMap<string, Buffer>;
  /** The documents that stay where they are. Their texts are among `documents` all the same. */
  links?: ReadonlyMap<string, Link>;
  /** What has happened since it began. */
  history?: readonly EventDraft[];
}

export function linkedFiles({ root }: Workspace, { links }: NewSpec): string[] {
  return [...(links?.values() ?? [])].map(({ target }) => join(root, target));
}

export async function checkIdIsFree(workspace: Workspace, id: string): Promise<void> {
  checkNewId(id);
  const taken = findFolder(workspace, id);
  if (!taken) return checkNoHiddenSpec(workspace, id);
  const word = shellWord(taken.id);
  throw taken.location === "archive"
    ? new SpecctlError(
        "exists",
        `the archive already has a spec ${taken.id}`,
        `specctl restore ${word}, or choose another id`,
      )
    : new SpecctlError("exists", `there is already a spec ${taken.id}`, `specctl resume ${word}, or choose another id`);
}

/** Builds a spec out of sight and renames it into place, so that there is never half of one. */
export async function createSpec(workspace: Workspace, spec: NewSpec): Promise<Update> {
  const { id, location = "active" } = spec;
  await checkIdIsFree(workspace, id);
  const { files, events, warnings } = buildFiles(workspace, spec);
  const folder = folderAt(workspace, location, id);
  await withLocalLock(workspace, id, async () => {
    await checkIdIsFree(workspace, id);
    await scaffold(workspace);
    if (spec.links)
      await listAsLinked(
        workspace,
        [...spec.links.values()].map(({ target }) => target),
      );
    const staging = join(ensureLocal(workspace, "staging"), foldCase(id));
    discard(staging);
    try {
      mkdirSync(staging);
      for (const [name, bytes] of files) {
        const path = confine(staging, join(staging, name));
        makeFolder(dirname(path));
        writeSynced(path, bytes);
      }
      syncFolder(staging);
      const destination = confine(workspace.root, folder.dir);
      makeFolder(dirname(destination));
      await renameWithRetries(staging, destination);
    } catch (error) {
      discard(staging);
      throw error;
    }
    syncFolder(dirname(folder.dir));
  });
  return {
    spec: readSpec(workspace, folder),
    events,
    warnings: [...warnings, ...(await abortWarnings(workspace, id))],
  };
}

function buildFiles(
  workspace: Workspace,
  { id, location, fields, origin, at, branch, archivedAt, documents, links, history = [] }: NewSpec,
): Omit<Update, "spec"> & { files: Map<string, Buffer> } {
  const mask = maskerFor(workspace.env);
  const slots = specSlots(
    id,
    mask(fields.title),
    fields.spec_kind ?? "mixed",
    fields.deliverables?.map((item) => mask(item)) ?? [],
  );
  const files = new Map(documents);
  for (const name of ["tasks.md", "handoff.md", ...PROSE_FILES]) {
    if (!files.has(name)) files.set(name, Buffer.from(fromTemplate(workspace, "spec", name, slots)));
  }
  const read = (name: string): ReturnType<typeof decode> => decode(files.get(name) ?? Buffer.alloc(0));
  const [tasksFile, handoffFile] = [read("tasks.md"), read("handoff.md")];
  const tasks = readTasks(tasksFile.text);

  const batch = tasks.batches.find((each) => each.id === tasks.tasks.find(isOwed)?.batch) ?? tasks.batches[0];
  const marks = markEdits(tasks, replay([]));
  const drafts: EventDraft[] = [
    { event: "init", fields: { current_batch: batch?.id ?? null, ...fields }, origin, at, branch },
  ];
  if (marks) drafts.push({ event: "edit", marks, at, source: origin?.format });
  drafts.push(...history);
  if (location === "archive") drafts.push({ event: "archive", closes: drafts.length, at: archivedAt });
  const { events: decided, warnings } = eventsFromDrafts(workspace, [], drafts);

  const sources = { id, tasks, handoff: readHandoff(handoffFile.text), requirements: read("requirements.md").text };
  const { texts, events } = project({ ...sources, events: [], metaText: null, settings: workspace.settings }, decided);
  files.set("tasks.md", encode(texts["tasks.md"], tasksFile.form));
  files.set("handoff.md", encode(texts["handoff.md"], handoffFile.form));
  files.set("meta.json", encode(texts["meta.json"], PLAIN));
  const folder = fromRoot(workspace.root, folderAt(workspace, location ?? "active", id).dir);
  for (const [name, link] of links ?? [])
    files.set(
      name,
      encode(pointerText(folder, { ...link, kept: location === "archive" ? read(name).text : undefined }), PLAIN),
    );
  files.set(JOURNAL, Buffer.from(journalLines(events)));
  return { files, events, warnings };
}
