import { join } from "node:path";
import type { Warning } from "../../base/errors/errors.js";
import { parseJsonObject } from "../../base/json/parse.js";
import { firstConflict, sidesOf } from "../../base/markdown/conflicts.js";
import { maskedExcerpt } from "../../base/masking/credentials.js";
import { unique } from "../../base/text/text.js";
import { timestamp } from "../../base/text/time.js";
import type { HandoffDocument } from "../../spec/handoff/read.js";
import { ATTEMPTS_SECTION } from "../../spec/handoff/view.js";
import { type EventDraft, reflectedBy } from "../../spec/journal/order.js";
import { adoptEvents } from "../../spec/legacy/adoption.js";
import { mergeOtherKeys } from "../../spec/merge/bookkeeping.js";
import { guessTyping } from "../../spec/merge/handoff.js";
import { rivalsIn, type Typed, typingEvent, withoutRepeats } from "../../spec/merge/typing.js";
import { readMeta } from "../../spec/meta/read.js";
import { type Reconciled, reconcile } from "../../spec/reconcile/reconcile.js";
import type { JournalEvent, Meta } from "../../spec/schema/shapes.js";
import type { PartialSpec, Spec } from "../../store/read/read-spec.js";
import type { Workspace } from "../../store/workspace/workspace.js";
import { readText } from "../../system/files/read-file.js";
import { type Mending, mendHandoff, mendJournal, mendProse, mendTasks } from "./mend.js";
import { Merging } from "./merging.js";
import { inferMeta, salvageMeta } from "./salvage-meta.js";

/** How a spec would be mended. Making one writes nothing. */
export interface RepairPlan extends Mending {
  /** The spec as the write path should take it. */
  spec: Spec;
  drafts: EventDraft[];
  inferred: boolean;
  rivalActions: string[];
}

export function planRepair(workspace: Workspace, onDisk: PartialSpec): RepairPlan {
  const merging = new Merging(workspace, onDisk);
  const mending: Mending = { actions: new Map(), texts: new Map(), warnings: [], merging };
  const asRead = { ...onDisk, journal: mendJournal(onDisk, mending) };
  mendProse(workspace, asRead, mending);
  const tasks = mendTasks(workspace, asRead, mending);
  const { handoff, sides, trusted } = mendHandoff(workspace, asRead, mending);
  const sound = firstConflict(tasks.text) ? null : tasks;

  const recorded = asRead.journal.events;
  const inferred = !asRead.meta && !recorded.some(({ event }) => event === "init");
  const salvaged = salvageMeta(metaToKeep(asRead, mending));
  const design = readText(workspace.root, join(asRead.dir, "design.md"))?.text ?? "";
  const salvage = { id: asRead.id, salvaged, handoff: sides[0] ?? null, tasks: sound, design };
  // With both sides in it, even a meta.json that can be read says nothing.
  const isHeap = sides.length > 1 && asRead.meta !== null && hasRepeatedKeys(asRead.files["meta.json"]?.text ?? "");
  const meta = inferred ? inferMeta({ ...salvage, now: timestamp(workspace.now()) }) : isHeap ? null : asRead.meta;
  const source = inferred ? "inferred from the documents, since there is no journal" : "rebuilt from the journal";
  if (!asRead.meta || isHeap) mending.actions.set("meta.json", source);

  const journal = { ...asRead.journal, events: trusted ? recorded : withHistoryOf(sides, recorded, meta) };
  const merged = !meta && merging.isUnsettled ? reflectedByEither(asRead, merging) : undefined;
  const reconciled = reconcile(
    { location: asRead.location, meta, handoff: trusted ? handoff : null, tasks: sound, journal, merged },
    workspace.now(),
  );
  const typing = carriedTyping(asRead, mending, reconciled, trusted ? [] : sides, !meta);
  const draft = typingEvent(typing, reconciled.state);
  const rivalActions = rivalsIn(typing, "action").flatMap((rivals) => rivals.map(({ value }) => value));

  const metaFile = asRead.files["meta.json"];
  const metaText =
    metaFile && !isHeap && "value" in parseJsonObject(metaFile.text)
      ? metaFile.text
      : `${JSON.stringify(salvaged, null, 2)}\n`;
  const files = { ...asRead.files, "meta.json": metaFile && { ...metaFile, text: metaText } };
  const mended = { files, readFindings: [], meta: meta as Meta, handoff, tasks: reconciled.tasks ?? tasks };
  return {
    ...mending,
    spec: { ...asRead, ...reconciled, ...mended },
    drafts: draft ? [draft] : [],
    inferred,
    rivalActions,
  };
}

function hasRepeatedKeys(text: string): boolean {
  return (text.match(/"digest"\s*:/g)?.length ?? 0) > 1;
}

/** Of a conflicted meta.json, the text that has both sides' own keys. */
function metaToKeep({ files }: PartialSpec, { merging, warnings }: Mending): string {
  const text = files["meta.json"]?.text ?? "";
  const sides = firstConflict(text) ? merging.inCommits("meta.json", text) : undefined;
  if (!sides || !/"schema_version"/.test(sides.ours)) return text;
  const { text: kept, setAside } = mergeOtherKeys(sides);
  warnings.push(...setAside.map(setAsideWarning));
  return kept;
}

function setAsideWarning(value: string): Warning {
  return {
    code: "merge_set_aside",
    message: `both sides changed a value in meta.json; ours stands, and theirs is set aside: ${maskedExcerpt(value, 200)}`,
  };
}

/** The events that either side's meta.json reflects. Git has merged those into tasks.md already. */
function reflectedByEither(
  { id, files, journal: { events } }: PartialSpec,
  merging: Merging,
): JournalEvent[] | undefined {
  const text = files["meta.json"]?.text ?? "";
  const { ours, theirs } = firstConflict(text)
    ? sidesOf(text)
    : (merging.inCommits("meta.json", text) ?? sidesOf(text));
  const stamps = [ours, theirs]
    .map((side) => readMeta(side, id))
    .flatMap((parsed) => ("meta" in parsed && parsed.meta.journal) || []);
  if (stamps.length < 2) return undefined;
  return unique(stamps.flatMap((stamp) => reflectedBy(events, stamp) ?? events));
}

/** What people typed into the tool's parts of the files that are rebuilt, or of a side that the merge dropped. */
function carriedTyping(
  { path }: PartialSpec,
  { merging, warnings }: Mending,
  { events, state }: Reconciled,
  rebuilt: readonly HandoffDocument[],
  isMetaRebuilt: boolean,
): Typed[] {
  if (!merging.isUnsettled) return [];
  const journaled = JSON.stringify(events.filter(({ event }) => event === "edit"));
  // Of a file that is read as it stands, reading has found what was typed there.
  const isMissed = ({ kind, value }: Typed): boolean =>
    (kind === "meta" ? isMetaRebuilt : rebuilt.length > 1 && !merging.wasBlind) ||
    !journaled.includes(kind === "meta" ? value : JSON.stringify(value));
  const exact = merging.typing()?.filter(isMissed) ?? [];
  const guessed = guessTyping(rebuilt, events, state);
  // A person who has chosen between two next actions, or typed a third, has the last word.
  const isChosen =
    guessed.some(({ kind }) => kind === "action") || (state.action?.byHand === true && rebuilt.length === 0);
  const typing = withoutRepeats([...guessed, ...exact.filter(({ kind }) => kind !== "action" || !isChosen)]);
  for (const [, ...others] of rivalsIn(typing, "meta"))
    warnings.push(...others.map(({ name, value }) => setAsideWarning(`${name}: ${value}`)));
  for (const { name } of typing.filter(({ kind, name }) => kind === "section" && name !== ATTEMPTS_SECTION))
    warnings.push({
      code: "hand_edit_replaced",
      message: `text typed under "${name}" in ${path}/handoff.md was replaced; specctl log and the brief keep it`,
    });
  return typing;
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
