import { escapeMarkdown } from "../../../base/markdown/escape.js";
import { clip } from "../../../base/text/text.js";

export const DEFAULT_BUDGET = 6000;
export const MIN_BUDGET = 500;
/** A reader that stops here must still have met the goal, the rules, the step and what waits. */
const OPENING_BYTES = 2000;
/** What a section's heading and the start of its first line take. */
const BEGINNING_BYTES = 160;
/** The most that the first line of an urgent section may take. */
const LONGEST_START = 650;

export interface BriefSection {
  title: string;
  /** One line each, most important first. */
  lines: string[];
  /** Its share of the default budget, in bytes, when there is not room for everything. */
  share: number;
  /** Where to find what does not fit. */
  rest: string;
  /** It must begin within the opening. */
  urgent?: boolean;
  /** It gets its share whatever the budget, and no line of it is clipped. */
  whole?: boolean;
  /** Sections get their share in this order, lowest first. */
  rank: number;
}

/** No budget has room for more, and a spec can have thousands. */
export const MOST_LINES = 400;

/** Stands for a line that is only counted. */
export const UNSHOWN = "";

const size = (text: string): number => Buffer.byteLength(text);

/** Lays the brief out within `budget` bytes, and says what it had to leave out. Only `whole` sections can overrun it. */
export function layOutBrief(header: readonly string[], sections: readonly BriefSection[], budget: number): string {
  const head = header.map((line) => clip(line, Math.min(200, budget / 6))).join("\n");
  const present = sections.filter(({ lines }) => lines.length > 0).map(withShortStart);
  const closingFor = (texts: Map<BriefSection, string>): string => {
    const omitted = present.filter((section) => !texts.get(section));
    const list = (pointed: boolean): string =>
      `Left out (raise --budget): ${omitted.map(({ title, rest }) => (pointed ? `${title} (${rest})` : title)).join(", ")}`;
    return omitted.length === 0 ? "" : `\n\n${clip(list(size(list(true)) <= budget / 10), budget / 5)}`;
  };
  let [texts, reserved] = [new Map<BriefSection, string>(), -1];
  for (let wanted = 0; wanted > reserved; wanted = size(closingFor(texts))) {
    reserved = wanted;
    texts = allot(
      present,
      budget - size(head) - reserved - 1 - SPILL_BYTES * Number(budget > OPENING_BYTES),
      budget / DEFAULT_BUDGET,
    );
  }
  const shown = present.flatMap((section) =>
    texts.get(section) ? { ...section, text: texts.get(section) ?? "" } : [],
  );
  return `${head}${withOpening(size(head), shown)}${closingFor(texts)}\n`;
}

/** The first lines of the urgent sections share the opening, so the end of a long one becomes a line of its own. */
function withShortStart(section: BriefSection): BriefSection {
  const [first = "", ...others] = section.lines;
  if (!section.urgent || section.whole || size(first) <= LONGEST_START) return section;
  const start = clip(first, LONGEST_START);
  const cut = start.lastIndexOf(" ") > start.length - 40 ? start.lastIndexOf(" ") : start.length - 1;
  // The cut may fall in a code span, so both parts are escaped afresh.
  return {
    ...section,
    lines: [`- ${escapeMarkdown(first.slice(2, cut))}…`, `- …${escapeMarkdown(first.slice(cut))}`, ...others],
  };
}

/** First each section's share, in order of rank; then what is left goes to those that were cut, until it is used. */
function allot(sections: readonly BriefSection[], room: number, scale: number): Map<BriefSection, string> {
  const ranked = sections.toSorted((a, b) => a.rank - b.rank);
  const texts = new Map<BriefSection, string>();
  for (const section of ranked) if (section.whole) texts.set(section, fitted(section, section.share));
  // Even where they take all the room, the step must still be given.
  let left = Math.max(Math.min(room, MIN_BUDGET / 2), room - size([...texts.values()].join("")));
  const give = (section: BriefSection, most: number): void => {
    const had = size(texts.get(section) ?? "");
    const text = fitted(section, Math.min(most, left + had));
    // Only a section that is now whole may shrink, by its pointer to the rest.
    if (size(text) < had && (text === "" || text.includes(MORE))) return;
    texts.set(section, text);
    left -= size(text) - had;
  };
  for (const section of ranked) {
    if (!section.whole) give(section, section.urgent ? Math.min(section.share, room * 0.55) : section.share * scale);
  }
  for (const times of [1.5, 2, 4, Number.POSITIVE_INFINITY])
    for (const section of ranked) if (!section.whole) give(section, section.share * scale * times);
  return texts;
}

/** Room for the headings of what `withOpening` moves down. */
const SPILL_BYTES = 72;

/** The sections in order. Where the last urgent one would begin too late, lines from above it move below it. */
function withOpening(offset: number, sections: readonly (BriefSection & { text: string })[]): string {
  const last = sections.findLastIndex(({ urgent }) => urgent);
  const above = sections.slice(0, Math.max(0, last)).map((section) => {
    const [heading = "", ...lines] = section.text.trimStart().split("\n");
    return { ...section, heading, lines, moved: [] as string[] };
  });
  const block = (heading: string, lines: readonly string[]): string =>
    lines.length > 0 ? `\n\n${heading}\n${lines.join("\n")}` : "";
  const opening = (): string => above.map(({ heading, lines }) => block(heading, lines)).join("");
  const isLate = (): boolean => offset + size(opening()) + BEGINNING_BYTES > OPENING_BYTES;
  // Each keeps its first line for as long as that can be.
  for (const kept of [1, 0])
    for (const { lines, moved } of above.toSorted(
      (a, b) => Number(a.whole ?? false) - Number(b.whole ?? false) || b.rank - a.rank,
    ))
      while (lines.length > kept && isLate()) moved.unshift(...lines.splice(-1));
  const continued = above.map(({ heading, lines, moved }) =>
    block(lines.length > 0 ? `${heading}, continued` : heading, moved),
  );
  const [urgent = "", ...others] = sections.slice(above.length).map(({ text }) => text);
  return [opening(), urgent, ...continued, ...others].join("");
}

const MORE = "\n- … ";

function fitted({ title, lines, rest, whole }: BriefSection, room: number): string {
  const heading = `\n\n## ${title}`;
  const more = (count: number): string => `${MORE}${count > 0 ? `and ${count} more` : "the rest"}: ${rest}`;
  const all = `${heading}\n${lines.join("\n")}`;
  if (size(all) <= room && lines.at(-1) !== UNSHOWN) return all;
  // One huge line must not take the room of those after it. The first says the most, and may be longer.
  const lineRoom = whole ? room : Math.max(240, (room - size(heading)) / Math.min(lines.length, 3));
  let text = heading;
  for (const [index, line] of lines.entries()) {
    const left = room - size(text) - size(more(lines.length)) - 1;
    const shown = clip(line, Math.floor(index === 0 ? Math.min(left, Math.max(lineRoom, room * 0.6)) : lineRoom));
    if (left < 40 || line === UNSHOWN || size(shown) > left)
      return index === 0 ? "" : text + more(lines.length - index);
    text += `\n${shown}`;
  }
  return text + more(0);
}
