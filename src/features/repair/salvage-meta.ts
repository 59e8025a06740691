import { parse } from "jsonc-parser";
import { isJsonObject, type JsonObject } from "../../base/json/parse.js";
import { sidesOf } from "../../base/markdown/conflicts.js";
import { outline } from "../../base/markdown/outline.js";
import { isEmptyItem } from "../../spec/handoff/items.js";
import type { HandoffDocument } from "../../spec/handoff/read.js";
import type { SectionName } from "../../spec/handoff/section-names.js";
import { LIST_SECTIONS } from "../../spec/handoff/view.js";
import { readHistory } from "../../spec/legacy/history.js";
import { FIRST_ACTION } from "../../spec/lifecycle/next-action.js";
import { inferStatus } from "../../spec/lifecycle/supported-status.js";
import { normaliseMeta } from "../../spec/meta/read.js";
import { PHASES } from "../../spec/schema/choices.js";
import { checkSchema, type Fields, type Meta } from "../../spec/schema/shapes.js";
import type { TasksDocument } from "../../spec/tasks/document.js";
import { isOwed, taskTitle } from "../../spec/tasks/tasks.js";

/** The keys that can still be made out in a damaged or conflicted meta.json. The side written later wins. */
export function salvageMeta(text: string): JsonObject {
  const objects = Object.values(sidesOf(text))
    .map((side): unknown => parse(side))
    .filter(isJsonObject);
  return Object.assign({}, ...objects.sort((a, b) => (String(a.updated_at) < String(b.updated_at) ? -1 : 1)));
}

export interface Salvage {
  id: string;
  salvaged: JsonObject;
  handoff: HandoffDocument | null;
  tasks: TasksDocument | null;
  design: string;
  now: string;
}

/** A meta.json for a spec with no journal: what could be salvaged, and for the rest what the documents support. */
export function inferMeta({ id, salvaged, handoff, tasks, design, now }: Salvage): Meta {
  const history = handoff ? readHistory(handoff).map(({ checkpoint }) => checkpoint) : [];
  const last = history.at(-1);
  const items = (name: SectionName): string[] | undefined =>
    handoff?.sections.get(name)?.items.filter((item) => !isEmptyItem(item));
  const hasDesign = outline(design).blocks.some(({ kind }) => kind !== "heading");
  const supported = inferStatus({ hasDesign, tasks: tasks?.tasks ?? [] });
  const owed = tasks?.tasks.find(isOwed);
  const fields: Fields = {
    title: /^#\s+\w+:\s+(.+)$/m.exec(`${handoff?.text}\n${tasks?.text}`)?.[1]?.trim() ?? id,
    spec_kind: "mixed",
    status: last?.status ?? supported.status,
    phase: last && PHASES.indexOf(last.phase) > PHASES.indexOf(supported.phase) ? last.phase : supported.phase,
    current_batch: last?.batch ?? tasks?.current_batch?.id ?? null,
    next_action:
      items(LIST_SECTIONS.next_action)?.join("\n") || last?.next_action || (owed ? taskTitle(owed) : FIRST_ACTION),
    blockers: items(LIST_SECTIONS.blockers) ?? last?.blockers ?? [],
    deliverables: [],
    last_checkpoint_type: last?.type ?? null,
    last_checkpoint_at: last?.at ?? null,
  };
  const times = { created_at: history[0]?.at ?? now, updated_at: last?.at ?? now };
  const inferred = {
    spec_id: id,
    ...fields,
    ...times,
    complexity_reasons: [],
    last_actor: null,
    last_updated_files: [],
    archive: { is_archived: false, archived_at: null },
  };
  const found = { ...inferred, ...normaliseMeta(salvaged, id), journal: undefined, schema_version: undefined };
  const invalid = checkSchema("meta", found).map(({ key }) => key.split(".")[0]);
  return {
    ...inferred,
    ...Object.fromEntries(Object.entries(found).filter(([key]) => !invalid.includes(key))),
  } as Meta;
}
