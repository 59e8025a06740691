import { trimmedLines } from "../../base/text/lines.js";
import { normalise, type Query, type Topic } from "./query.js";

/** A paragraph, a list item or one text of an event. */
export interface Passage {
  text: string;
  line: number;
  kind: Topic | "heading" | "text";
}

export interface Ranked<Item> {
  passage: Item;
  score: number;
}

// The usual constants of BM25.
const SATURATION = 1.2;
const LENGTH_WEIGHT = 0.75;
/** Long enough that a failure with its cause and correction is not marked down for its length. */
const USUAL_LENGTH = 200;
const WEIGHTS: Record<Passage["kind"], number> = { attempt: 1.6, decision: 1.5, heading: 1.1, text: 1 };
const PHRASE_WEIGHT = 1.3;
const ASKED_WEIGHT = 3;

/** The passages that match, best first. */
export function rank<Item extends Passage>(passages: readonly Item[], query: Query): Ranked<Item>[] {
  const isListed = ({ kind }: Passage): boolean => query.isOpen && query.topics.includes(kind as Topic);
  const matches = rankByWords(
    passages.filter((passage) => !isListed(passage)),
    query,
  );
  const score = (matches[0]?.score ?? 0) + 1;
  return [...passages.filter(isListed).map((passage) => ({ passage, score })), ...matches];
}

/** Where any passage has all the words, only such ones and those asked about count. */
function rankByWords<Item extends Passage>(
  passages: readonly Item[],
  { terms, phrase, topics }: Query,
): Ranked<Item>[] {
  const isAsked = ({ kind }: Passage): boolean => topics.includes(kind as Topic);
  const matches = passages.flatMap((passage) => {
    const text = normalise(passage.text);
    const counts = terms.map(({ pattern }) => text.match(pattern)?.length ?? 0);
    const found = counts.filter(Boolean).length;
    return found > 0 ? { passage, text, counts, share: found / terms.length } : [];
  });
  const rarity = terms.map((_, index) => {
    const holders = matches.filter(({ counts }) => counts[index]).length;
    return Math.log(1 + (passages.length - holders + 0.5) / (holders + 0.5));
  });
  const hasWhole = matches.some(({ share }) => share === 1);
  return matches
    .filter(({ share, passage }) => share === 1 || !hasWhole || isAsked(passage))
    .map(({ passage, text, counts, share }) => {
      const damping = SATURATION * (1 - LENGTH_WEIGHT + LENGTH_WEIGHT * Math.max(1, text.length / USUAL_LENGTH));
      const base = counts.reduce((sum, count, index) => sum + ((rarity[index] ?? 0) * count) / (count + damping), 0);
      const weight = isAsked(passage) ? ASKED_WEIGHT : WEIGHTS[passage.kind];
      return {
        passage,
        score: base * share * weight * (text.replace(/\s+/g, " ").includes(phrase) ? PHRASE_WEIGHT : 1),
      };
    })
    .sort((a, b) => b.score - a.score);
}

const SNIPPET_LENGTH = 240;
const LEAD = 50;

/** The line with the most of the words, as an offset in the passage, and the text around the first of them. */
export function excerpt(text: string, { terms }: Query): { offset: number; snippet: string } {
  const lines = trimmedLines(text);
  const found = lines.map((line) => terms.filter(({ pattern }) => normalise(line).search(pattern) >= 0).length);
  const offset = found.indexOf(found.reduce((most, count) => Math.max(most, count)));
  const whole = lines.join(" ");
  if (whole.length <= SNIPPET_LENGTH) return { offset, snippet: whole };

  const characters = [...lines.slice(offset).join(" ")];
  // Normalising changes lengths, so the place is found again character by character.
  const forms = characters.map(normalise);
  const joined = forms.join("");
  const places = terms.map(({ pattern }) => joined.search(pattern)).filter((place) => place >= 0);
  let rest = places.length > 0 ? Math.min(...places) : 0;
  const first = forms.findIndex(({ length }) => {
    rest -= length;
    return rest < 0;
  });
  const start = first < SNIPPET_LENGTH - LEAD ? 0 : first - LEAD;
  const end = start + SNIPPET_LENGTH;
  const [before, after] = [start > 0 || offset > 0 ? "…" : "", end < characters.length ? "…" : ""];
  return { offset, snippet: before + characters.slice(start, end).join("").trim() + after };
}
