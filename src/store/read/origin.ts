import { orElse } from "../../base/errors/errors.js";
import { readJournal } from "../../spec/journal/journal-file.js";
import type { InitEvent, JournalEvent } from "../../spec/schema/shapes.js";
import { journalText } from "./read-spec.js";

/** Where the spec in a folder was imported from. Undefined for one that began here, or whose journal can't be read. */
export function originOf(root: string, dir: string): InitEvent["origin"] {
  const lines = orElse("", () => journalText(root, dir)).split("\n");
  const { events } = readJournal(lines.filter((line) => line.includes('"origin"')).join("\n"));
  return originIn(events);
}

export function originIn(events: readonly JournalEvent[]): InitEvent["origin"] {
  return events.find((event) => event.event === "init")?.origin;
}
