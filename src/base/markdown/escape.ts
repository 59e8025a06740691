import { oneLine, withoutEntities } from "../text/text.js";

const BLOCK_START = String.raw`#+(?:\s|$)|>|[-+*](?:\s|$)|[-*_=]{2}[-*_=\s]*$|\x60{3}|~~~|\[[^\]]{0,8}\](?!\()|\[[^\]]*\]:`;
const BEFORE_BLOCK = new RegExp(`^(?=${BLOCK_START})`);

/** A user's text as one line of markdown that can't open a heading, list, task, fence, comment or tag. */
export function escapeMarkdown(text: string): string {
  return oneLine(text)
    .replace(/(?<![`\\])`[^`]+`(?!`)|\\.|<(?=[A-Za-z!/?])/g, (match) => (match === "<" ? "\\<" : match))
    .replace(BEFORE_BLOCK, "\\")
    .replace(/^(\d{1,9})(?=[.)](?:\s|$))/, "$1\\");
}

/** A code span, or the backslashes before something that markdown would act on. */
const ESCAPES = new RegExp(
  String.raw`(?<![\x60\\])\x60[^\x60]+\x60(?!\x60)|(?<!\\)(\\*)(<(?=[A-Za-z!/?])|&(?=#x[\da-fA-F]{3,5};))|^(\\*)(?=${BLOCK_START}|:\s)|(?<=^\d{1,9})(\\*)(?=[.)](?:\s|$))`,
  "g",
);

/** As `escapeMarkdown`, for a text that `readLiteral` must give back character for character. */
export function writeLiteral(text: string): string {
  const escaped = oneLine(text).replace(
    ESCAPES,
    (match, before?: string, sign = "", first?: string, second?: string) => {
      const backslashes = before ?? first ?? second;
      return backslashes === undefined ? match : `${backslashes}${backslashes}\\${sign}`;
    },
  );
  // After an id, a dash would be read as what parts the two.
  return escaped.replace(/^[–—](?=\s)/, (dash) => `&#x${dash.charCodeAt(0).toString(16)};`);
}

/** Parts an `&` from what follows, so that it begins no entity. Markdown has replaced any NUL of its own. */
const KEPT = "\0";

/** Undoes `writeLiteral`. All other markup stays as it is written. */
export function readLiteral(text: string): string {
  if (!/[\\&]/.test(text)) return text;
  const plain = text.replace(ESCAPES, (match, before?: string, sign = "", first?: string, second?: string) => {
    const backslashes = before ?? first ?? second;
    if (backslashes === undefined) return match.replaceAll("&", `&${KEPT}`);
    if (backslashes.length % 2 === 0) return match;
    return backslashes.slice(0, (backslashes.length - 1) / 2) + (sign === "&" ? `&${KEPT}` : sign);
  });
  return withoutEntities(plain).replaceAll(KEPT, "");
}

/** A command as a code span, whatever backticks it holds. */
export function codeSpan(command: string): string {
  const longest = (command.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0);
  const [fence, pad] = ["`".repeat(longest + 1), longest > 0 ? " " : ""];
  return fence + pad + oneLine(command) + pad + fence;
}
