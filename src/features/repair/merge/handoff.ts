import { escapeMarkdown } from "../../../base/markdown/escape.js";
import { maskCredentials } from "../../../base/masking/credentials.js";
import { spliceLines, trimBlankEnd } from "../../../base/text/lines.js";
import { unique, withoutFormatting } from "../../../base/text/text.js";
import {
  commentsIn,
  type HandoffDocument,
  isEmptyItem,
  OCCASIONAL_SECTIONS,
  PEOPLES_SECTIONS,
  readHandoff,
  type SectionName,
  sectionHash,
} from "../../../spec/handoff/read.js";
import { LIST_SECTIONS } from "../../../spec/handoff/view.js";
import type { State } from "../../../spec/journal/state.js";
import { isFinishedLine } from "../../../spec/journal/task-record.js";
import { isChoice } from "../../../spec/schema/choices.js";
import type { HandoffEdit, JournalEvent } from "../../../spec/schema/shapes.js";
import type { Versions } from "./lines.js";
import { asConflict, mergeVersions } from "./text.js";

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
  for (const [name, { start, body, end }] of [...sections].reverse()) {
    if (PEOPLES_SECTIONS.includes(name)) continue;
    const stop = trimBlankEnd(lines, body, end);
    const comments = commentsIn(lines.slice(body, stop));
    // Such a heading may be on one side only, and is added again where it is needed.
    if (isChoice(OCCASIONAL_SECTIONS, name) && comments.length === 0) spliceLines(lines, start, end, []);
    else spliceLines(lines, body, stop, comments);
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
  // The step is one bullet, so a marker can tell it after all.
  const steps = sides.map(({ marker }) => marker?.hashes[LIST_SECTIONS.next_action]);
  const isOurs = (item: string): boolean => steps.includes(sectionHash([item])) || isFinishedLine(state, item);
  const isTyped = (item: string): boolean =>
    !isEmptyItem(item) &&
    !isOurs(item) &&
    !known.has(withoutFormatting(item)) &&
    !/^… and \d+ |\(whole in [\w ]+\)$/.test(item);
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
    if (list === "decisions" || list === "rules") edit[list] = typed;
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
