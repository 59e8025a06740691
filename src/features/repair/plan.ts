import { join } from "node:path";
import { parseJsonObject } from "../../base/json/parse.js";
import { firstConflict } from "../../base/markdown/conflicts.js";
import { timestamp } from "../../base/text/time.js";
import type { HandoffDocument } from "../../spec/handoff/read.js";
import type { EventDraft } from "../../spec/journal/order.js";
import { adoptEvents } from "../../spec/legacy/adoption.js";
import { reconcile } from "../../spec/reconcile/reconcile.js";
import type { Fields, JournalEvent, Meta } from "../../spec/schema/shapes.js";
import type { PartialSpec, Spec } from "../../store/read/read-spec.js";
import type { Workspace } from "../../store/workspace/workspace.js";
import { readText } from "../../system/files/read-file.js";
import { mergeSides } from "./git-versions.js";
import { type Mending, mendHandoff, mendJournal, mendProse, mendTasks } from "./mend.js";
import { unrecordedTyping } from "./merge/handoff.js";
import { inferMeta, salvageMeta } from "./merge/meta.js";
import { editsOnBranch, reflectedByEither } from "./merge/sides.js";

/** How a spec would be mended. Making one writes nothing. */
export interface RepairPlan extends Mending {
  /** The spec as the write path should take it. */
  spec: Spec;
  drafts: EventDraft[];
  inferred: boolean;
  rivalActions: string[];
}

export function planRepair(workspace: Workspace, asRead: PartialSpec): RepairPlan {
  const mending: Mending = { actions: new Map(), texts: new Map() };
  mendJournal(asRead, mending);
  mendProse(workspace, asRead, mending);
  const tasks = mendTasks(workspace, asRead, mending);
  const { handoff, sides, trusted } = mendHandoff(workspace, asRead, mending);
  const sound = firstConflict(tasks.text) ? null : tasks;

  const recorded = asRead.journal.events;
  const inferred = !asRead.meta && !recorded.some(({ event }) => event === "init");
  const salvaged = salvageMeta(asRead.files["meta.json"]?.text ?? "");
  const design = readText(workspace.root, join(asRead.dir, "design.md"))?.text ?? "";
  const salvage = { id: asRead.id, salvaged, handoff: sides[0] ?? null, tasks: sound, design };
  const meta = inferred ? inferMeta({ ...salvage, now: timestamp(workspace.now()) }) : asRead.meta;
  const source = inferred ? "inferred from the documents, since there is no journal" : "rebuilt from the journal";
  if (!asRead.meta) mending.actions.set("meta.json", source);

  const journal = { ...asRead.journal, events: trusted ? recorded : withHistoryOf(sides, recorded, meta) };
  const conflictedMeta = asRead.readFindings.some(
    ({ file, rule }) => rule === "conflict_markers" && file.endsWith("/meta.json"),
  );
  const merged = conflictedMeta
    ? reflectedByEither(asRead.files["meta.json"]?.text ?? "", asRead.id, recorded)
    : undefined;
  const reconciled = reconcile(
    { location: asRead.location, meta, handoff: trusted ? handoff : null, tasks: sound, journal, merged },
    workspace.now(),
  );
  const { edit, rivalActions } =
    sides.length > 1 ? unrecordedTyping(sides, reconciled.events, reconciled.state) : { edit: null, rivalActions: [] };

  const typed: EventDraft[] = edit ? [{ event: "edit", handoff: edit }] : [];
  const drafts = [
    ...typed,
    ...(merged ? branchEdits(workspace, asRead.id, edit?.blockers ?? reconciled.state.blockers) : []),
  ];

  const metaFile = asRead.files["meta.json"];
  const metaText =
    metaFile && "value" in parseJsonObject(metaFile.text) ? metaFile.text : `${JSON.stringify(salvaged, null, 2)}\n`;
  const files = { ...asRead.files, "meta.json": metaFile && { ...metaFile, text: metaText } };
  const mended = { files, readFindings: [], meta: meta as Meta, handoff, tasks: reconciled.tasks ?? tasks };
  return { ...mending, spec: { ...asRead, ...reconciled, ...mended }, drafts, inferred, rivalActions };
}

function branchEdits(workspace: Workspace, id: string, blockers: readonly string[]): EventDraft[] {
  const sides = mergeSides(workspace, id).map((read) => editsOnBranch(read, id, workspace.now()));
  const kept = blockers.filter((blocker) => !sides.some(({ cleared }) => cleared.includes(blocker)));
  const meta: Fields = Object.assign(
    kept.length < blockers.length ? { blockers: kept } : {},
    ...sides.map((side) => side.meta),
  );
  return Object.keys(meta).length > 0 ? [{ event: "edit", meta }] : [];
}

/** Checkpoints of the Python tool are nowhere but in handoff.md, so each side's must be saved before it is rebuilt. */
function withHistoryOf(
  sides: readonly HandoffDocument[],
  recorded: readonly JournalEvent[],
  meta: Meta | null,
): JournalEvent[] {
  const adopted = sides.flatMap((side) => adoptEvents(recorded, meta, side, recorded.length > 0));
  return [...recorded, ...new Map(adopted.map((event) => [event.id, event])).values()];
}
