import { SpecctlError } from "../../base/errors/errors.js";
import { limitError } from "../../base/errors/limits.js";
import { clip, foldCase, oneLine, shellWord, someOf } from "../../base/text/text.js";
import { noteId } from "../../spec/journal/note-id.js";
import type { EventDraft } from "../../spec/journal/order.js";
import type { Spec } from "../../store/read/read-spec.js";
import type { Decision } from "../../store/write/commit.js";

/** Every brief holds every rule whole, so together they must stay small. */
const MAX_RULE_BYTES = 1200;

/** `stored` is `text` as the write will mask it. */
export function settingRule({ id, state: { rules } }: Spec, text: string, stored: string): Decision {
  if (rules.some((rule) => rule.text === stored)) return { events: [] };
  const bytes = [...rules, { text: stored }].reduce((sum, rule) => sum + Buffer.byteLength(rule.text), 0);
  if (bytes <= MAX_RULE_BYTES) return { events: [{ event: "rule", text }] };
  const retiring =
    rules.length > 0
      ? `, retire one (specctl status ${shellWord(id)} lists them; specctl note ${shellWord(id)} --retire ID)`
      : "";
  throw limitError(
    `the rules of ${id} would take ${bytes} bytes, and every brief has room for ${MAX_RULE_BYTES}`,
    `shorten it${retiring}, or put what holds for every spec in steering/`,
  );
}

/** `reference` is the note's id, or that of the event which recorded it. */
export function retirement({ id, state }: Spec, reference: string): EventDraft {
  const notes = [
    ...state.rules.map((note) => ({ ...note, as: "rule" as const })),
    ...state.decisions.toReversed().map((note) => ({ ...note, as: "decision" as const })),
  ].map((note) => ({ ...note, id: noteId(note.as, note.text) }));
  const wanted = foldCase(reference.trim());
  const found = notes.filter((note) => note.id === wanted || note.event === wanted);
  const [first] = found;
  if (first && found.every((note) => note.text === first.text))
    return { event: "retire", as: first.as, text: first.text };
  const candidates = (first ? found : notes).map((note) => `${note.id} (${clip(oneLine(note.text), 40)})`);
  throw new SpecctlError(
    "unknown_note",
    `"${reference}" does not name one rule or decision of ${id}; ${candidates.length > 0 ? `candidates: ${someOf(candidates, 12)}` : "it has none"}`,
    `give an id that specctl resume ${shellWord(id)} or specctl log ${shellWord(id)} shows`,
  );
}
