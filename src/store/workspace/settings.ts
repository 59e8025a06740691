import { join } from "node:path";
import schema from "../../../schemas/settings.schema.json" with { type: "json" };
import { SpecctlError } from "../../base/errors/errors.js";
import { lineOfKey, parseJsonObject } from "../../base/json/parse.js";
import { checkSchema, type SettingsFile } from "../../spec/schema/shapes.js";
import { readText } from "../../system/files/read-file.js";

export const SETTINGS_FILE = "specctl.json";

type WithoutDefault = "templates_dir" | "claims_remote";
export type Settings = Required<Omit<SettingsFile, WithoutDefault>> & Pick<SettingsFile, WithoutDefault>;

export function readSettings(root: string): Settings {
  const defaults = Object.entries(schema.properties).flatMap(([key, rule]) =>
    "default" in rule ? [[key, rule.default]] : [],
  );
  const text = readText(root, join(root, SETTINGS_FILE))?.text ?? "{}";
  const parsed = parseJsonObject(text);
  if ("finding" in parsed) throw invalid(parsed.finding.line, parsed.finding.message);
  const [finding] = checkSchema("settings", parsed.value);
  if (finding) throw invalid(lineOfKey(text, finding.key), finding.message);
  return { ...Object.fromEntries(defaults), ...parsed.value };
}

/** Keys that do nothing: typing errors, or settings of a newer version. */
export function unknownSettings(settings: Settings): string[] {
  return Object.keys(settings).filter((key) => !(key in schema.properties) && !key.startsWith("$"));
}

function invalid(line: number | undefined, message: string): SpecctlError {
  return new SpecctlError(
    "invalid_settings",
    `${SETTINGS_FILE}:${line}: ${message}`,
    "correct it; every key is optional, and {} is a valid file",
  );
}
