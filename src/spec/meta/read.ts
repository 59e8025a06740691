import { SpecctlError } from "../../base/errors/errors.js";
import type { ParseFinding } from "../../base/errors/finding.js";
import { asType } from "../../base/json/coerce.js";
import { isJsonObject, type JsonObject, lineOfKey, parseJsonObject } from "../../base/json/parse.js";
import { realEntries } from "../../base/text/none.js";
import { hasText } from "../../base/text/text.js";
import { readTime } from "../../base/text/time.js";
import { FIELD_NAMES } from "../journal/state.js";
import { withoutPresets, withoutStandIn } from "../legacy/meta.js";
import { CHECKPOINT_TYPES, KINDS, PHASES, readChoice, STATUSES } from "../schema/choices.js";
import { checkSchema, type Fields, type Meta } from "../schema/shapes.js";

export const SCHEMA_VERSION = 1;

/** Throws for a newer format, since nothing may be concluded from it or written over it. */
export function readMeta(text: string, id: string): { meta: Meta } | { findings: ParseFinding[] } {
  const parsed = parseJsonObject(text);
  if ("finding" in parsed) return { findings: [parsed.finding] };
  const version = parsed.value.schema_version;
  if (typeof version === "number" && version > SCHEMA_VERSION) {
    throw new SpecctlError(
      "newer_format",
      `meta.json of ${id} has schema_version ${version}, and this specctl knows up to ${SCHEMA_VERSION}`,
      "upgrade specctl",
    );
  }
  const meta = normaliseMeta(parsed.value, id);
  const findings = checkSchema("meta", meta).map(({ key, message }) => ({
    rule: "schema",
    message,
    line: lineOfKey(text, key),
  }));
  return findings.length > 0 ? { findings } : { meta: meta as unknown as Meta };
}

const CHOICES = { spec_kind: KINDS, status: STATUSES, phase: PHASES, last_checkpoint_type: CHECKPOINT_TYPES };

/** Other spellings of the same values, in the one form that the schema describes. */
export function normaliseMeta(raw: JsonObject, id: string): JsonObject {
  const meta = { ...raw };
  const update = (keys: string[], change: (value: string) => unknown): void => {
    for (const key of keys) if (typeof meta[key] === "string") meta[key] = change(meta[key]);
  };
  // What is no time must fail the schema, even where it has the shape of one.
  const time = (value: string): unknown => (hasText(value) ? (readTime(value) ?? `${value}?`) : null);
  for (const [key, choices] of Object.entries(CHOICES))
    update([key], (value) => (hasText(value) ? (readChoice(choices, value) ?? value) : null));
  update(["blockers", "deliverables", "after"], (value) => asType("array", value));
  if (Array.isArray(meta.blockers) && meta.blockers.every((each) => typeof each === "string"))
    meta.blockers = realEntries(meta.blockers);
  update(["current_batch", "next_action", "parent"], (value) => (hasText(value) ? value : null));
  update(["last_checkpoint_at", "created_at", "updated_at"], time);
  if (isJsonObject(meta.archive) && typeof meta.archive.archived_at === "string") {
    meta.archive = { ...meta.archive, archived_at: time(meta.archive.archived_at) };
  }
  return withoutStandIn(withoutPresets(meta, id));
}

export function fieldsOf(source: Meta | Required<Fields>): Required<Fields> {
  const fields: JsonObject = {};
  for (const name of FIELD_NAMES) fields[name] = source[name] ?? (name === "after" ? [] : null);
  return fields as Required<Fields>;
}
