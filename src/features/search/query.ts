import { escapeRegExp, unique, wordSet } from "../../base/text/text.js";

/** What a text records, where that is more than prose. */
export type Topic = "attempt" | "decision";

export interface Term {
  /** Finds it in a normalised text. Global, so that it can count. */
  pattern: RegExp;
  /** The words as they were typed, normalised. */
  word: string;
}

export interface Query {
  terms: Term[];
  /** All of it, normalised, since the words in their order are the best match. */
  phrase: string;
  /** What the question asks about, as in "did we try" or "what did we decide". */
  topics: Topic[];
  /** It names no subject, as in "failed attempts", so every record of its topics answers it. */
  isOpen: boolean;
}

const COMMON =
  wordSet(`a about again already an and any anyone anything are as at be been before but by can could did didn do
  does earlier ever for from had has have how i if in is it its me my of on or our s should so t that the their there these
  they this those to us use used using ve was we were what when where which who why will with would yet you`);
const TOPIC_WORDS: [Topic, Set<string>][] = [
  ["attempt", wordSet("try tried trying attempt attempts attempted fail fails failed failure failures")],
  ["decision", wordSet("decide decided decision decisions choose chose chosen")],
];

const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]/u;
/** Scripts in which a word's start means something. Elsewhere articles and particles are written onto the word. */
const LETTER = String.raw`[\p{sc=Latin}\p{sc=Cyrillic}\p{sc=Greek}\p{N}]`;

/** Case, width, accents and the vowel points of Hebrew and Arabic don't count. */
export function normalise(text: string): string {
  if (/^[\0-\x7f]*$/.test(text)) return text.toLowerCase();
  return text
    .normalize("NFKD")
    .replace(/[\u0300-\u036f]|[\u0591-\u05bd]|[\u064b-\u0652]/g, "")
    .normalize("NFC")
    .toLowerCase()
    .replaceAll("ß", "ss")
    .replaceAll("ς", "σ");
}

export function readQuery(text: string): Query {
  const phrase = normalise(text).replace(/\s+/g, " ").trim();
  const typed = phrase.match(/\d+(?:\.\d+)+|[\p{L}\p{M}\p{N}]+(?:\+\+|#)?/gu) ?? phrase.split(" ");
  const all = unique(typed.flatMap(splitUnspaced));
  const topics = TOPIC_WORDS.filter(([, own]) => all.some((word) => own.has(word))).map(([topic]) => topic);
  const telling = all.filter((word) => !COMMON.has(word) && !/^\p{sc=Hiragana}{1,2}$/u.test(word));
  // In a question, "try" says what kind of answer is wanted. In "try block" it is a word to find.
  const isQuestion = telling.length < all.length;
  const subject = telling.filter((word) => !TOPIC_WORDS.some(([, own]) => own.has(word)));
  const wanted = isQuestion ? subject : telling;
  const chosen = wanted.length > 0 || topics.length > 0 ? wanted : all;
  return {
    phrase,
    topics,
    isOpen: subject.length === 0,
    terms: chosen.map((word) => ({ word, pattern: patternOf(word) })),
  };
}

function splitUnspaced(run: string): string[] {
  if (!UNSPACED.test(run)) return [run];
  const parts = Array.from(new Intl.Segmenter("und", { granularity: "word" }).segment(run), ({ segment }) => segment);
  // The dictionary breaks a word that it lacks into single characters, which match almost anything.
  return parts
    .join("\n")
    .replace(/(?<=^|\n)\p{sc=Han}(?:\n\p{sc=Han}(?=\n|$))+/gu, (singles) => singles.replaceAll("\n", ""))
    .split("\n");
}

/** A word finds those that begin with its stem; a very short one, or a number, finds only itself. */
function patternOf(word: string): RegExp {
  if (!new RegExp(`^${LETTER}`, "u").test(word)) return new RegExp(escapeRegExp(word), "gu");
  const isWhole = word.length < 3 || /\d$/.test(word);
  const body = isWhole ? `${escapeRegExp(word)}(?!${LETTER})` : stemsOf(word).map(escapeRegExp).join("|");
  return new RegExp(`(?<!${LETTER})(?:${body})`, "gu");
}

/** Enough of English for `caching` to find `cached`, and `retries` to find `retry`. */
function stemsOf(word: string): string[] {
  const beforeY = /^([a-z]{2,}[^aeiou])(?:y|ies|ied|ying)$/.exec(word)?.[1];
  if (beforeY) return [`${beforeY}y`, `${beforeY}ie`];
  const stem =
    /^([a-z]{4,}?)(?:ing|ed|ions?|es|e|(?<![siu])s)$/.exec(word)?.[1] ?? /^([a-z]{2}[^siu])s$/.exec(word)?.[1];
  if (!stem) return [word];
  return [/(?:ing|ed)$/.test(word) ? stem.replace(/([^ls])\1$/, "$1") : stem];
}
