import { join } from "node:path";
import { parseJsonObject } from "../../base/json/parse.js";
import { firstConflict } from "../../base/markdown/conflicts.js";
import { timestamp } from "../../base/text/time.js";
import type { HandoffDocument } from "../../spec/handoff/read.js";
import type { Draft } from "../../spec/journal/order.js";
import { adoptEvents } from "../../spec/legacy/adoption.js";
import { reconcile } from "../../spec/reconcile/reconcile.js";
import type { Fields, JournalEvent, Meta } from "../../spec/schema/shapes.js";
import type { Reading, Spec } from "../../store/read/read-spec.js";
import type { Workspace } from "../../store/workspace/workspace.js";
import { readText } from "../../system/files/read-file.js";
import { mergeSides } from "./git-versions.js";
import { mendHandoff, mendJournal, mendProse, mendTasks, type Notes } from "./mend.js";
import { unrecordedTyping } from "./merge/handoff.js";
import { inferMeta, salvageMeta } from "./merge/meta.js";
import { editsOnBranch, reflectedByEither } from "./merge/sides.js";

/** How a spec would be mended. Making one writes nothing. */
export interface RepairPlan extends Notes {
  /** The spec as the write path should take it. */
  spec: Spec;
  drafts: Draft[];
  inferred: boolean;
  rivalActions: string[];
}

export function planRepair(workspace: Workspace, reading: Reading): RepairPlan {
  const notes: Notes = { actions: new Map(), texts: new Map() };
  mendJournal(reading, notes);
  mendProse(workspace, reading, notes);
  const tasks = mendTasks(workspace, reading, notes);
  const { handoff, sides, trusted } = mendHandoff(workspace, reading, notes);
  const sound = firstConflict(tasks.text) ? null : tasks;

  const recorded = reading.journal.events;
  const inferred = !reading.meta && !recorded.some(({ event }) => event === "init");
  const salvaged = salvageMeta(reading.files["meta.json"]?.text ?? "");
  const design = readText(workspace.root, join(reading.dir, "design.md"))?.text ?? "";
  const meta = inferred
    ? inferMeta({
        id: reading.id,
        salvaged,
        handoff: sides[0] ?? null,
        tasks: sound,
        design,
        now: timestamp(workspace.now()),
      })
    : reading.meta;
  if (!reading.meta)
    notes.actions.set(
      "meta.json",
      inferred ? "inferred from the documents, since there is no journal" : "rebuilt from the journal",
    );

  const journal = { ...reading.journal, events: trusted ? recorded : withHistoryOf(sides, recorded, meta) };
  const conflictedMeta = reading.faults.some(
    ({ file, rule }) => rule === "conflict_markers" && file.endsWith("/meta.json"),
  );
  const merged = conflictedMeta
    ? reflectedByEither(reading.files["meta.json"]?.text ?? "", reading.id, recorded)
    : undefined;
  const account = reconcile(
    { location: reading.location, meta, handoff: trusted ? handoff : null, tasks: sound, journal, merged },
    workspace.now(),
  );
  const { edit, rivalActions } =
    sides.length > 1 ? unrecordedTyping(sides, account.events, account.state) : { edit: null, rivalActions: [] };

  const typed: Draft[] = edit ? [{ event: "edit", handoff: edit }] : [];
  const drafts = [
    ...typed,
    ...(merged ? branchEdits(workspace, reading.id, edit?.blockers ?? account.state.blockers) : []),
  ];

  const metaFile = reading.files["meta.json"];
  const metaText =
    metaFile && "value" in parseJsonObject(metaFile.text) ? metaFile.text : `${JSON.stringify(salvaged, null, 2)}\n`;
  const files = { ...reading.files, "meta.json": metaFile && { ...metaFile, text: metaText } };
  const spec = {
    ...reading,
    ...account,
    files,
    faults: [],
    meta: meta as Meta,
    handoff,
    tasks: account.tasks ?? tasks,
  };
  return { ...notes, spec, drafts, inferred, rivalActions };
}

function branchEdits(workspace: Workspace, id: string, blockers: readonly string[]): Draft[] {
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
