import { clip } from "../../../base/text/text.js";

export const DEFAULT_BUDGET = 6000;
export const MIN_BUDGET = 500;
/** A reader that stops here must still have seen the verdict, the next action and the blockers. */
const OPENING_BYTES = 2000;

export interface BriefSection {
  title: string;
  /** One line each, most important first. */
  lines: string[];
  /** Its share of the default budget, in bytes, when there is not room for everything. */
  share: number;
  /** Where to find what does not fit. */
  rest: string;
  /** Belongs in the opening. */
  urgent?: boolean;
  /** Sections get their share in this order, lowest first. */
  rank: number;
}

const size = (text: string): number => Buffer.byteLength(text);

/** Lays the brief out within `budget` bytes, and says what it had to leave out. */
export function layOutBrief(header: readonly string[], sections: readonly BriefSection[], budget: number): string {
  const head = header.map((line) => clip(line, Math.min(200, budget / 6))).join("\n");
  const present = sections.filter(({ lines }) => lines.length > 0);
  const closing = (omitted: readonly BriefSection[]): string =>
    omitted.length === 0
      ? ""
      : `\n\n${clip(`Left out (raise --budget): ${omitted.map(({ title }) => title).join(", ")}`, budget / 5)}`;
  const texts = allot(present, budget - size(head) - size(closing(present)) - 1, budget / DEFAULT_BUDGET);

  const shown = present.filter((section) => texts.get(section));
  const text = (order: readonly BriefSection[]): string => head + order.map((section) => texts.get(section)).join("");
  const opening = text(shown.slice(0, shown.findLastIndex(({ urgent }) => urgent) + 1));
  const order =
    size(opening) <= OPENING_BYTES
      ? shown
      : shown.toSorted((a, b) => Number(b.urgent ?? false) - Number(a.urgent ?? false));
  return `${text(order)}${closing(present.filter((section) => !texts.get(section)))}\n`;
}

/** First each section's share, in order of rank; then what is left goes to those that were cut. */
function allot(sections: readonly BriefSection[], room: number, scale: number): Map<BriefSection, string> {
  const ranked = sections.toSorted((a, b) => a.rank - b.rank);
  const texts = new Map<BriefSection, string>();
  let left = room;
  const give = (section: BriefSection, most: number): void => {
    const had = size(texts.get(section) ?? "");
    const text = fitted(section, Math.min(most, left + had));
    texts.set(section, text);
    left -= size(text) - had;
  };
  for (const section of ranked)
    give(section, section.urgent ? Math.min(section.share, room * 0.55) : section.share * scale);
  for (const section of ranked) if (!section.urgent) give(section, section.share * scale * 2);
  return texts;
}

function fitted({ title, lines, rest }: BriefSection, room: number): string {
  const heading = `\n\n## ${title}`;
  const more = (count: number): string => `\n- … ${count > 0 ? `and ${count} more` : "the rest"}: ${rest}`;
  const lineRoom = Math.floor(Math.max(240, (room - size(heading)) / Math.min(lines.length, 3)));
  let text = heading;
  let clipped = false;
  for (const [index, line] of lines.entries()) {
    const isLast = index === lines.length - 1;
    if (isLast && !clipped && size(line) <= lineRoom && size(`${text}\n${line}`) <= room) return `${text}\n${line}`;
    const left = room - size(text) - size(more(lines.length)) - 1;
    const shown = clip(line, Math.floor(Math.min(lineRoom, index === 0 ? left : lineRoom)));
    if (left < 40 || size(shown) > left) return index === 0 ? "" : text + more(lines.length - index);
    clipped ||= shown !== line;
    text += `\n${shown}`;
  }
  return text + more(0);
}
