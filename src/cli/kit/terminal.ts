import { columnsOf, graphemes, widthOf } from "../../base/text/width.js";
import type { Progress } from "../../spec/schema/shapes.js";
import type { Environment } from "../../system/process/environment.js";
import type { Output } from "./io.js";

const CODES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 };

const NARROWEST = 12;

export type Style = keyof typeof CODES;

/** A cell of a table. Its text must be one printable line. */
export type Cell = string | { text: string; style: Style | undefined };

/** Draws for one output. Piped, it adds no colour, bar or hint, and cuts nothing. */
export class Terminal {
  readonly interactive: boolean;
  readonly width: number;
  readonly #colour: boolean;

  constructor(
    output: Output,
    env: Environment,
    readonly now: Date,
  ) {
    this.interactive = output.isTerminal;
    this.width = output.isTerminal ? output.columns || 80 : Number.POSITIVE_INFINITY;
    this.#colour = output.isTerminal && !env.NO_COLOR && env.TERM !== "dumb";
  }

  paint(style: Style | undefined, text: string): string {
    return this.#colour && style && text !== "" ? `\x1b[${CODES[style]}m${text}\x1b[0m` : text;
  }

  /** The natural next command, as lines to append. */
  hint(text: string): string[] {
    return this.interactive ? [this.paint("dim", `next: ${text}`)] : [];
  }

  progress({ done, total }: Progress): string {
    if (total === 0) return "no tasks";
    // A full bar means all done, and an empty one none.
    const filled = done === 0 ? 0 : Math.max(1, Math.floor((done / total) * 8));
    return `${this.interactive ? `${"█".repeat(filled)}${"░".repeat(8 - filled)} ` : ""}${done}/${total}`;
  }

  /** Aligned columns. To fit the terminal, the last one is cut, and then the widest. */
  table(rows: readonly (readonly Cell[])[]): string[] {
    const cells = rows.map((row) =>
      row.map((cell) => (typeof cell === "string" ? { text: cell, style: undefined } : cell)),
    );
    const widths: number[] = [];
    for (const row of cells)
      for (const [index, { text }] of row.slice(0, -1).entries())
        widths[index] = Math.max(widths[index] ?? 0, widthOf(text));
    const spare = this.width - widths.reduce((sum, width) => sum + (width && width + 2), 0);
    const room = Math.max(NARROWEST, spare);
    const widest = widths.indexOf(Math.max(...widths));
    if (spare < room && widest >= 0) widths[widest] = Math.max(NARROWEST, (widths[widest] ?? 0) - (room - spare));
    return cells.map((row) =>
      row
        .map(({ text, style }, index) => {
          if (index === row.length - 1) return this.paint(style, cut(text, room));
          const width = widths[index] ?? 0;
          const shown = cut(text, width);
          return width ? this.paint(style, shown) + " ".repeat(width - widthOf(shown) + 2) : "";
        })
        .join("")
        .trimEnd(),
    );
  }
}

export function cut(text: string, columns: number): string {
  if (columns === Number.POSITIVE_INFINITY || widthOf(text) <= columns) return text;
  let used = 1;
  const kept = graphemes(text).filter((grapheme) => {
    used += columnsOf(grapheme);
    return used <= columns;
  });
  return `${kept.join("")}…`;
}
