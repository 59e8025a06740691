import type { Block } from "../../../base/markdown/outline.js";
import { withoutAllowComment } from "../../../base/masking/exposures.js";
import type { Gate } from "../../schema/shapes.js";
import { joinLines, readBox, readGate } from "../syntax.js";
import { readTitle } from "./labels.js";
import type { Answerer } from "./questions.js";

/*
 * A formatter may break a paragraph's lines anywhere. So a gate runs to the end of its paragraph, and one that stood
 * on the line below a task or a field can come to stand in the middle of that line: it is then *joined*.
 */

const SIGNS = String.raw`(?:[\p{So}\p{Extended_Pictographic}][\p{M}\p{Cf}]{0,2}\s?){0,4}`;
const OPENING = new RegExp(String.raw`(?<=\s)${SIGNS}(?:\*\*|__)?${SIGNS}GATE(?:\*\*|__)?\s*:`, "gu");
const SPEAKING = String.raw`the|(?<!\d )a|an|each|every|any|no|word|with|of|quality|mandatory|(?:phase|stage) \S+`;
/** After these words, `GATE:` may be spoken of. It surely is where the sentence also goes on in small letters. */
const SPEAKS_OF = new RegExp(String.raw`(?:^|\s)(?:${SPEAKING})\s+$`, "i");
const LEADS_ON = new RegExp(String.raw`(?:^|\s)(?:${SPEAKING}|to|as|by|in|for|from|and|or|like)\s+$`, "i");

export interface SplitBlock {
  /** The text above the first gate. */
  own: string;
  gates: Pick<Gate, "text" | "line" | "first_line">[];
  /** The lines of what may be a joined gate, and is taken for other words. */
  doubtful: number[];
}

export function splitAtGates(block: Block, ask: Answerer): SplitBlock {
  const { text } = block;
  if (!text.includes("GATE")) return { own: text, gates: [], doubtful: [] };
  const starts: { at: number; line: number; isJoined: boolean }[] = [];
  let offset = 0;
  for (const [above, content] of text.split("\n").entries()) {
    const [line, isGate] = [block.line + above + 1, readGate(content) !== null];
    if (isGate) starts.push({ at: offset, line, isJoined: false });
    const from = isGate ? content.indexOf("GATE") : -1;
    for (const { index } of block.kind === "heading" ? [] : content.matchAll(OPENING))
      if (index > from) starts.push({ at: offset + index, line, isJoined: true });
    offset += content.length + 1;
  }

  const box = readBox(text);
  const isKnownTask =
    box !== null &&
    starts.some(({ isJoined }) => isJoined) &&
    ask({ about: "words", text: readTitle(joinLines(box.rest)).rest });
  const wordsOf = (part: string): string => readGate(withoutAllowComment(joinLines(part))) ?? "";
  const doubtful: number[] = [];
  const kept = starts.filter(({ at, line, isJoined }, index) => {
    if (!isJoined) return true;
    const words = wordsOf(text.slice(at, starts[index + 1]?.at));
    if (words === "") return false;
    if (ask({ about: "gate", text: words })) return true;
    const before = text.slice(Math.max(0, at - 2000), at);
    if (isQuoted(before, text.slice(at)) || (LEADS_ON.test(before.slice(-40)) && /^\p{Ll}/u.test(words))) return false;
    const isOtherWords =
      isKnownTask ||
      SPEAKS_OF.test(before.slice(-40)) ||
      isInCommand(before, words) ||
      ask({ about: "quoted", text: words });
    if (isOtherWords) doubtful.push(line);
    return !isOtherWords;
  });
  const gates = kept.map(({ at, line }, index) => {
    const part = text.slice(at, kept[index + 1]?.at);
    const [words, first] = [wordsOf(part), wordsOf(part.split("\n")[0] ?? "")];
    return { text: words, line, ...(first !== words && { first_line: first }) };
  });
  return { own: text.slice(0, kept[0]?.at).trimEnd(), gates, doubtful };
}

/** True where what comes next is quoted, or is part of a title in capitals. */
function isQuoted(before: string, rest: string): boolean {
  const outsideCode = before.replace(/(`+)[^`]+\1/g, "code");
  const isOpen = (sign: string): boolean =>
    outsideCode.split(sign).length % 2 === 0 && rest.replace(/^\S*GATE\S*/, "").includes(sign);
  const words = readTitle(readBox(before)?.rest ?? before).rest;
  return ["`", '"', "**"].some(isOpen) || /\s'[^']*$/.test(outsideCode) || !/[\p{Ll}\p{Lo}`]/u.test(words);
}

/** A command that is cut short can pass where the whole would fail. So only a plain sentence after one is a gate. */
function isInCommand(before: string, words: string): boolean {
  const isSentence = /^[^\p{Ll}]\S* \S/u.test(words) && !/[|&;<>$]|\s--?[a-z]/.test(words);
  return /^verify\s*:[^`]*$/i.test(before) && (!isSentence || /\s-\S*\s+$/.test(before));
}

/** The joined gate that ends a line, as it is written. */
export function gateIn(line: string): string {
  return line.slice(line.search(OPENING)).trimEnd();
}
