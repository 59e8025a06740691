import { oneLine } from "../text/text.js";

/** A user's text as one line of markdown that can't open a heading, list, task, fence, comment or tag. */
export function escapeMarkdown(text: string): string {
  return oneLine(text)
    .replace(/(?<![`\\])`[^`]+`(?!`)|\\.|<(?=[A-Za-z!/?])/g, (match) => (match === "<" ? "\\<" : match))
    .replace(/^(?=#+(?:\s|$)|>|[-+*](?:\s|$)|[-*_=]{2}[-*_=\s]*$|```|~~~|\[[^\]]{0,8}\](?!\()|\[[^\]]*\]:)/, "\\")
    .replace(/^(\d{1,9})(?=[.)](?:\s|$))/, "$1\\");
}

/** A command as a code span, whatever backticks it holds. */
export function codeSpan(command: string): string {
  const longest = (command.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0);
  const [fence, pad] = ["`".repeat(longest + 1), longest > 0 ? " " : ""];
  return fence + pad + oneLine(command) + pad + fence;
}
