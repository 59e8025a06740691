import { isEmptyItem } from "../handoff/items.js";
import { bodyOf, type HandoffDocument, type Section } from "../handoff/read.js";
import type { SectionName } from "../handoff/section-names.js";
import { ATTEMPTS_SECTION, type ListView, listIn } from "../handoff/view.js";
import { inOrder } from "../journal/order.js";
import type { JournalEvent } from "../schema/shapes.js";

// A handoff.md without our marker was written by the Python tool, and has no hashes to tell hand edits by.

/** It leaves this note at every checkpoint, so no person wrote it. */
export const PYTHON_NOTE = "Resume from the single next action above.";

/** It shows its last checkpoint. */
export function eventShownByPython(written: readonly JournalEvent[]): string | null {
  return inOrder(written).findLast(({ event }) => event === "checkpoint" || event === "init")?.id ?? null;
}

/** False for a section that certainly holds nothing of a person's. */
export function mayBeEdited(name: SectionName, items: readonly string[]): boolean {
  return name === ATTEMPTS_SECTION || listIn(name) !== undefined || hasForeignLine(name, items);
}

/** The text to record as a person's; null where the Python tool itself could have written all of it. */
export function editedText(
  document: HandoffDocument,
  [name, section]: [SectionName, Section],
  view: ListView | undefined,
  changesState: boolean,
): string | null {
  if (view && isCutByRawValue(document, view)) return null;
  if (!changesState && !hasForeignLine(name, section.items)) return null;
  const body = bodyOf(document, section);
  return name === "Checkpoint History" ? (body.split("\n###")[0] ?? "") : body;
}

/** Its status lines lag behind meta.json, so only a line of another kind is an edit. */
function hasForeignLine(name: SectionName, items: readonly string[]): boolean {
  const typed = items.filter((item) => !isEmptyItem(item));
  if (name === "Current Status")
    return typed.some((item) => !/^(status|phase|current\\?_batch|updated\\?_at):.*$/i.test(item));
  if (name === "Checkpoint Type") return typed.some((item) => !/^(done|blocked|failed)$/i.test(item));
  return name === "Checkpoint History" && typed[0]?.startsWith("###") === false;
}

/** It writes values raw, so one that holds a heading ends its section early. */
function isCutByRawValue({ text }: HandoffDocument, { entries }: ListView): boolean {
  const raw = entries.map(({ value }) => `- ${value}\n`).join("");
  return raw.includes("\n#") && text.replaceAll("\r\n", "\n").includes(`\n${raw}`);
}
