import { join } from "node:path";
import { readJournal } from "../../spec/journal/journal-file.js";
import type { InitEvent } from "../../spec/schema/shapes.js";
import { readText } from "../../system/files/read-file.js";
import { JOURNAL } from "./read-spec.js";

/** Where the spec in a folder was imported from. Undefined for one that began here, or whose journal can't be read. */
export function originOf(root: string, dir: string): InitEvent["origin"] {
  try {
    const text = readText(root, join(dir, JOURNAL), Number.POSITIVE_INFINITY)?.text ?? "";
    const lines = text.split("\n").filter((line) => line.includes('"origin"'));
    return readJournal(lines.join("\n")).events.find((event) => event.event === "init")?.origin;
  } catch {
    return undefined;
  }
}
