import { escapeMarkdown } from "../../../base/markdown/escape.js";
import { maskCredentials } from "../../../base/masking/credentials.js";
import { spliceLines, trimBlankEnd } from "../../../base/text/lines.js";
import { unique, withoutFormatting } from "../../../base/text/text.js";
import {
  commentsIn,
  type HandoffDocument,
  isEmptyItem,
  readHandoff,
  type SectionName,
} from "../../../spec/handoff/read.js";
import { LIST_SECTIONS } from "../../../spec/handoff/view.js";
import type { State } from "../../../spec/journal/state.js";
import type { HandoffEdit, JournalEvent } from "../../../spec/schema/shapes.js";
import type { Versions } from "./lines.js";
import { asConflict, mergeVersions } from "./text.js";

const PEOPLES: readonly SectionName[] = ["Resume Order", "Notes For Next Session"];

/** What people wrote in both versions. The tool's sections are left empty, for the journal to fill. */
export function mergeHandoffs({ ours, theirs, base }: Versions): HandoffDocument {
  return readHandoff(
    mergeVersions({
      ours: peoplesText(ours),
      theirs: peoplesText(theirs),
      base: base === null ? null : peoplesText(base),
    }),
  );
}

function peoplesText(text: string): string {
  const { lines, sections } = readHandoff(text);
  for (const [name, { body, end }] of [...sections].reverse()) {
    if (PEOPLES.includes(name)) continue;
    const stop = trimBlankEnd(lines, body, end);
    spliceLines(lines, body, stop, commentsIn(lines.slice(body, stop)));
  }
  return lines.join("");
}

/** Hand edits of the tool's sections that no event knows of. The markers can't tell: a merge mixes the sections. */
export function unrecordedTyping(
  sides: readonly HandoffDocument[],
  events: readonly JournalEvent[],
  state: State,
): { edit: HandoffEdit | null; rivalActions: string[] } {
  const known = new Set<string>();
  JSON.stringify(events, (_, value: unknown) => {
    if (typeof value === "string")
      for (const form of [value, escapeMarkdown(value)]) known.add(withoutFormatting(form));
    return value;
  });
  const isTyped = (item: string): boolean =>
    !isEmptyItem(item) && !known.has(withoutFormatting(item)) && !/^… and \d+ |\(whole in [\w ]+\)$/.test(item);
  const typedIn = (name: SectionName): string[][] =>
    sides.map(({ sections }) => (sections.get(name)?.items ?? []).map(maskCredentials).filter(isTyped));

  const edit: HandoffEdit = { shown: null, sections: {}, prints: {} };
  const actions = unique(
    typedIn(LIST_SECTIONS.next_action)
      .map((items) => items.join("\n"))
      .filter(Boolean),
  );
  for (const [list, name] of Object.entries(LIST_SECTIONS)) {
    const typed = unique(typedIn(name).flat());
    if (typed.length === 0) continue;
    edit.sections[name] = typed.join("\n");
    if (list === "decisions") edit.decisions = typed;
    else if (list === "blockers" || list === "completed" || list === "evidence")
      edit[list] = [...state[list], ...typed];
    else if (actions.length === 1) edit.next_action = actions[0];
  }
  return { edit: Object.keys(edit.sections).length > 0 ? edit : null, rivalActions: actions.length > 1 ? actions : [] };
}

/** Puts two next actions that people typed back side by side, since the choice is theirs. */
export function withRivalActions(text: string, [ours = "", theirs = ""]: readonly string[]): string {
  const { lines, sections } = readHandoff(text);
  const section = sections.get(LIST_SECTIONS.next_action);
  const conflict = asConflict(`- ${ours}`, `- ${theirs}`).trimEnd().split("\n");
  if (section) spliceLines(lines, section.body, trimBlankEnd(lines, section.body, section.end), conflict);
  return lines.join("");
}
