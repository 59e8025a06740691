import { errorMessage } from "../errors/errors.js";
import type { ParseFinding } from "../errors/finding.js";
import { lineAt } from "../text/lines.js";

export type JsonObject = Record<string, unknown>;

export function isJsonObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function parseJsonObject(text: string): { value: JsonObject } | { finding: ParseFinding } {
  if (text.trim() === "") return { finding: { rule: "invalid_json", message: "it is empty", line: 1 } };
  try {
    // A no-break space pasted between values is not JSON's white space. Inside a string it stays.
    const value: unknown = JSON.parse(
      text.includes("\u00a0")
        ? text.replace(/"(?:[^"\\]|\\.)*"|\u00a0/g, (match) => (match.length > 1 ? match : " "))
        : text,
    );
    return isJsonObject(value)
      ? { value }
      : { finding: { rule: "schema", message: "it is not a JSON object", line: 1 } };
  } catch (error) {
    // V8 quotes the text around the error, which may hold a secret.
    const cause = errorMessage(error).replace(/, (\.\.\.)?".*$/s, "");
    const position = /position (\d+)/.exec(cause)?.[1];
    return {
      finding: {
        rule: "invalid_json",
        message: `it is not valid JSON (${cause})`,
        line: position ? lineAt(text, Number(position)) : 1,
      },
    };
  }
}

export function lineOfKey(text: string, key: string): number {
  return lineAt(text, Math.max(0, text.indexOf(`"${key.split(".")[0]}"`)));
}
