import type { EventKind } from "../event-kind.js";
import { noteId } from "../note-id.js";
import type { State } from "../state.js";

export const rule: EventKind<"rule"> = {
  apply: (state, { text, id }) => addRule(state, text, id),
  describe: ({ text }) => ({ headline: `rule ${noteId("rule", text)}`, details: { rule: text } }),
};

/** Two branches can each set the same rule. */
export function addRule({ rules }: State, text: string, event: string): void {
  if (!rules.some((rule) => rule.text === text)) rules.push({ text, event });
}
