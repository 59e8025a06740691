import { isJsonObject, type JsonObject } from "../../base/json/parse.js";
import { readTime } from "../../base/text/time.js";
import type { State } from "../journal/state.js";
import { CHECKPOINT_TYPES, isChoice, KINDS, PHASES, STATUSES } from "../schema/choices.js";

/** The Python tool's template leaves null, "" or a preset in any field until the first checkpoint. */
export function withoutPresets(meta: JsonObject, id: string): JsonObject {
  const checkpointed = isChoice(CHECKPOINT_TYPES, meta.last_checkpoint_type) && meta.last_checkpoint_at !== null;
  if (meta.schema_version !== undefined || checkpointed) return meta;
  const fill = (key: string, fallback: unknown, keep = Boolean(meta[key])): void => {
    if (key in meta && !keep) meta[key] = fallback;
  };
  const isSlot = (value: unknown): boolean => !value || /^[<{]/.test(String(value));
  for (const key of ["spec_id", "title"]) fill(key, id);
  for (const key of ["complexity_reasons", "deliverables", "blockers", "last_updated_files"]) fill(key, []);
  for (const key of ["created_at", "updated_at"]) fill(key, null, readTime(String(meta[key])) !== null);
  fill("spec_kind", KINDS.at(-1), !isSlot(meta.spec_kind));
  fill("status", STATUSES[0], !isSlot(meta.status));
  fill("phase", PHASES[0], !isSlot(meta.phase));
  fill("next_action", null, !isSlot(meta.next_action));
  if (readTime(String(meta.last_checkpoint_at)) === null)
    for (const key of ["last_checkpoint_type", "last_checkpoint_at"]) fill(key, null, false);
  fill("last_checkpoint_type", null, isChoice(CHECKPOINT_TYPES, meta.last_checkpoint_type));
  fill(
    "archive",
    { is_archived: false, archived_at: null },
    isJsonObject(meta.archive) && meta.archive.is_archived === true,
  );
  return meta;
}

/**
 * The Python tool's `validate` wants a checkpoint time from a spec in progress, and work begins before the first
 * checkpoint. The time of the spec's beginning stands in, with no type beside it.
 */
export function checkpointTimeFor({ last_checkpoint_at, status, created_at }: State): string | null {
  return last_checkpoint_at ?? (status === "in_progress" ? created_at : null);
}

export function withoutStandIn(meta: JsonObject): JsonObject {
  const isStandIn = meta.last_checkpoint_type === null && meta.last_checkpoint_at === meta.created_at;
  return isStandIn && meta.schema_version !== undefined ? { ...meta, last_checkpoint_at: null } : meta;
}
