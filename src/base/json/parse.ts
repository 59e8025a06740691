import { errorMessage } from "../errors/errors.js";
import type { ParseFinding } from "../errors/finding.js";
import { lineAt } from "../text/lines.js";
import { jsonSyntaxFinding } from "./edit.js";

export type JsonObject = Record<string, unknown>;

export function isJsonObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function parseJsonObject(text: string): { value: JsonObject } | { finding: ParseFinding } {
  if (text.trim() === "") return { finding: { rule: "invalid_json", message: "it is empty", line: 1 } };
  try {
    const value = parseLeniently(text);
    return isJsonObject(value)
      ? { value }
      : { finding: { rule: "schema", message: "it is not a JSON object", line: 1 } };
  } catch (error) {
    // V8 quotes the text around the error, which may hold a secret.
    const cause = errorMessage(error).replace(/, (\.\.\.)?".*$/s, "");
    return {
      finding: {
        rule: "invalid_json",
        message: `it is not valid JSON (${cause})`,
        line: jsonSyntaxFinding(asStrictJson(text))?.line ?? 1,
      },
    };
  }
}

function parseLeniently(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return JSON.parse(asStrictJson(text));
  }
}

const STRING = /"(?:[^"\\\n]|\\.)*"?/.source;
const COMMENT_OR_SPACE = new RegExp(`${STRING}|(?://|#).*|/\\*[^]*?(?:\\*/|$)|[\u00a0\u202f\u3000]`, "g");
const LAST_COMMA = new RegExp(`${STRING}|,(?<![[{,]\\s*,)(?=\\s*[\\]}])`, "g");

/** Blanks what people add to JSON: comments, a comma after the last member, and no-break spaces. Offsets stay. */
export function asStrictJson(text: string): string {
  const blank = (match: string): string => (match.startsWith('"') ? match : match.replace(/[^\r\n]/g, " "));
  return text.replace(COMMENT_OR_SPACE, blank).replace(LAST_COMMA, blank);
}

export function lineOfKey(text: string, key: string): number {
  return lineAt(text, Math.max(0, text.indexOf(`"${key.split(".")[0]}"`)));
}
