import { oneLine } from "../../base/text/text.js";
import { ago } from "../../base/text/time.js";
import { command } from "../../cli/kit/define-command.js";
import type { Cell, Style, Terminal } from "../../cli/kit/terminal.js";
import { STATUSES } from "../../spec/schema/choices.js";
import type { SpecSummary, Status, UnreadableSpec } from "../../spec/schema/shapes.js";
import { list } from "./list.js";

const STYLES: Partial<Record<Status, Style>> = {
  blocked: "red",
  in_progress: "cyan",
  review: "yellow",
  completed: "green",
  archived: "dim",
};

export const listCommand = command({
  usage: "list",
  summary: "List the specs",
  flags: [
    { flag: "--all", help: "include the archive" },
    { flag: "--status <status>", help: "only", choices: STATUSES },
    { flag: "--stale", help: "only those whose last checkpoint is stale" },
  ],
  examples: ["specctl list", "specctl list --stale --json"],
  run: list,
  present: ({ specs }, terminal, input) => {
    if (specs.length === 0)
      return input?.status || input?.stale
        ? ["No spec matches."]
        : ["No specs yet.", ...terminal.hint('specctl init <id> --title "…"')];
    const heading = ["ID", "STATUS", "TASKS", "CHECKPOINT", "TITLE"].map((text): Cell => ({ text, style: "dim" }));
    return [
      ...terminal.table([heading, ...specs.map((spec) => row(spec, terminal))]),
      ...terminal.hint("specctl resume <id>"),
    ];
  },
});

function row(spec: SpecSummary | UnreadableSpec, terminal: Terminal): Cell[] {
  const id: Cell = { text: oneLine(spec.id), style: "bold" };
  if ("error" in spec) return [id, { text: "unreadable", style: "red" }, "", "", oneLine(spec.error)];
  const age = spec.last_checkpoint ? ago(spec.last_checkpoint.at, terminal.now) : "none";
  return [
    id,
    { text: spec.status, style: STYLES[spec.status] },
    terminal.progress(spec.tasks),
    spec.stale ? { text: `${age}, stale`, style: "yellow" } : age,
    oneLine(spec.title),
  ];
}
