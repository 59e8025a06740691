import { oneLine, plural } from "../../base/text/text.js";
import { command } from "../../cli/kit/define-command.js";
import type { Terminal } from "../../cli/kit/terminal.js";
import { type SearchResult, search } from "./search.js";

export const searchCommand = command({
  usage: "search <words...>",
  summary: "Find what was written, tried or decided, in any spec or the steering",
  flags: [
    { flag: "--spec <id>", help: "only in this spec" },
    { flag: "--limit <count>", help: "default 20", number: true },
  ],
  examples: ["specctl search retry timeout", 'specctl search "did we try streaming before?"'],
  run: search,
  present: ({ query, total, results }, terminal) => {
    if (total === 0) return [`Nothing matches "${oneLine(query)}".`];
    const more = total - results.length;
    return [
      ...results.flatMap((result) => resultLines(result, terminal)),
      ...(more > 0 ? [terminal.paint("dim", `… and ${plural(more, "more result")}: add --limit ${total}`)] : []),
    ];
  },
});

/** Piped, each result is one line in the form of grep. */
function resultLines({ file, line, kind, at, snippet }: SearchResult, terminal: Terminal): string[] {
  const place = `${oneLine(file)}:${line}`;
  if (!terminal.interactive) return [`${place}: ${oneLine(snippet)}`];
  const facts = [kind === "attempt" && "failed attempt", kind === "decision" && kind, at?.slice(0, 10)].filter(Boolean);
  return [
    `${terminal.paint("cyan", place)}  ${terminal.paint("dim", facts.join(", "))}`.trimEnd(),
    `    ${oneLine(snippet)}`,
  ];
}
