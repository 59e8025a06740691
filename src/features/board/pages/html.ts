import { maskCredentials } from "../../../base/masking/credentials.js";
import { withLineFeeds } from "../../../base/text/lines.js";
import { clip, printable } from "../../../base/text/text.js";

/** Markup that is known to be safe. A plain string never is. */
export class Html {
  constructor(readonly markup: string) {}
}

/** False, null and undefined leave nothing, so that a condition can stand in a template. */
export type Content = Html | string | number | false | null | undefined | readonly Content[];

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;" };

/** A template in which every value is text, unless it is `Html` already. Attributes must be quoted. */
export function html(parts: TemplateStringsArray, ...values: Content[]): Html {
  return new Html(parts.map((part, index) => part.replace(/\n\s*/g, " ") + markupOf(values[index])).join(""));
}

function markupOf(content: Content): string {
  if (content instanceof Html) return content.markup;
  if (Array.isArray(content)) return content.map(markupOf).join("");
  if (content === false || content === null || content === undefined) return "";
  return printable(withLineFeeds(String(content))).replace(/[&<>"']/g, (char) => ENTITIES[char] ?? "");
}

/** What someone wrote, at most so many bytes of it. Code spans and bold are honoured; all else is text. */
export function words(text: string, bytes = 2000): Html {
  const pieces = clip(maskCredentials(text), bytes).split(/(`[^`\n]+`|\*\*[^*\n]+\*\*)/);
  return html`${pieces.map((piece, index) => {
    if (index % 2 === 0) return piece;
    return piece.startsWith("`") ? html`<code>${piece.slice(1, -1)}</code>` : html`<b>${words(piece.slice(2, -2))}</b>`;
  })}`;
}

/** A command or its output, to the letter. */
export function literal(text: string): Html {
  return html`<code>${clip(maskCredentials(text), 2000)}</code>`;
}
