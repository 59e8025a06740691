import { type Node, parseTree } from "jsonc-parser";
import { layOutJson } from "../../base/json/layout.js";
import { asStrictJson, isJsonObject, type JsonObject, parseJsonObject } from "../../base/json/parse.js";
import { firstEnding, splice } from "../../base/text/lines.js";
import { emptyState, type State } from "../journal/state.js";
import { checkpointTimeFor } from "../legacy/meta.js";
import type { JournalStamp, Meta } from "../schema/shapes.js";
import { fieldsOf, normaliseMeta, SCHEMA_VERSION } from "./read.js";

export interface MetaContent {
  id: string;
  state: State;
  stamp: JournalStamp;
  updatedFiles: string[];
}

/** meta.json brought up to date. Only the values that changed are rewritten, so other bytes and unknown keys stay. */
export function writeMeta(text: string | null, content: MetaContent): string {
  const parsed = text === null ? null : parseJsonObject(text);
  const old = parsed && "value" in parsed ? parsed.value : {};
  const values = metaValues(content, old);
  const members = text === null ? [] : (parseTree(asStrictJson(text))?.children ?? []);
  if (text === null || members.length === 0) return `${layOutJson(values)}\n`;

  // As a file of ours, so that presets of the Python template count as changed.
  const known = normaliseMeta({ ...old, schema_version: old.schema_version ?? 0 }, content.id);
  const isCurrent = (key: string): boolean => JSON.stringify(known[key]) === JSON.stringify(values[key]);
  const indent = /\n([ \t]+)"/.exec(text)?.[1] ?? "";
  const newline = indent === "" ? "" : firstEnding(text) + indent;
  const show = (key: string): string =>
    indent === ""
      ? JSON.stringify(values[key])
      : layOutJson(values[key], { unit: indent, indent, beside: `"${key}": ,` }).replaceAll("\n", firstEnding(text));

  const last = members.at(-1) as Node;
  const added = Object.keys(values)
    .filter((key) => !(key in old))
    .map((key) => `,${newline}"${key}": ${show(key)}`);
  let result = splice(text, last.offset + last.length, last.offset + last.length, added.join(""));
  for (const { children: [name, value] = [] } of members.toReversed()) {
    const key = String(name?.value);
    if (value && Object.hasOwn(values, key) && !isCurrent(key))
      result = splice(result, value.offset, value.offset + value.length, show(key));
  }
  return result;
}

/** True for a key whose value specctl only keeps. */
export function isPeoplesKey(key: string): boolean {
  const stamp = { count: 0, head: "", digest: "" };
  return (
    key === "complexity_reasons" || !(key in metaValues({ id: "", state: emptyState(), stamp, updatedFiles: [] }, {}))
  );
}

function metaValues({ id, state, stamp, updatedFiles }: MetaContent, old: JsonObject): JsonObject {
  const meta: Meta = {
    spec_id: id,
    ...fieldsOf(state),
    last_checkpoint_at: checkpointTimeFor(state),
    complexity_reasons: Array.isArray(old.complexity_reasons) ? old.complexity_reasons : [],
    last_actor: state.head.actor,
    last_updated_files: updatedFiles,
    created_at: state.created_at,
    updated_at: state.head.at,
    archive: {
      ...(isJsonObject(old.archive) && old.archive),
      is_archived: state.archived_at !== null,
      archived_at: state.archived_at,
    },
    schema_version: SCHEMA_VERSION,
    journal: stamp,
  };
  return { ...meta };
}
