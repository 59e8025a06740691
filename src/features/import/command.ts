import { oneLine, plural, shellWord } from "../../base/text/text.js";
import { command } from "../../cli/kit/define-command.js";
import { type Cell, cut, Terminal } from "../../cli/kit/terminal.js";
import type { Progress } from "../../spec/schema/shapes.js";
import { KNOWN_FOLDERS } from "./formats/format-list.js";
import { type ImportInput, type ImportReport, importSpecs } from "./import.js";

const CLEAR_LINE = "\r\x1b[K";

export const importCommand = command({
  usage: "import [path]",
  summary: "Bring in a plan, or specs from Kiro, Spec Kit, OpenSpec and other tools",
  flags: [
    { flag: "--dry-run", help: "show what would be imported, and write nothing" },
    { flag: "--link", help: "leave the documents where they are, and work on them there" },
  ],
  examples: [
    "specctl import --dry-run",
    "specctl import",
    "specctl import .kiro/specs/checkout --link",
    "specctl import TODO.md",
  ],
  run: async (workspace, input: ImportInput, { io: { stderr, env } }) => {
    if (!stderr.isTerminal || env.TERM === "dumb") return importSpecs(workspace, input);
    const terminal = new Terminal(stderr, env, workspace.now());
    const onProgress = (progress: Progress & { id: string }): void =>
      stderr.write(CLEAR_LINE + cut(`Importing ${terminal.progress(progress)} ${progress.id}`, terminal.width - 1));
    try {
      return await importSpecs(workspace, { ...input, onProgress });
    } finally {
      stderr.write(CLEAR_LINE);
    }
  },
  present: (report, terminal) => {
    const { imported, steering, skipped } = report;
    if (imported.length + steering.length + skipped.length === 0)
      return [`Nothing to import: there are no specs in ${KNOWN_FOLDERS}.`];
    const rows = imported.map(({ id, format, location, tasks, source }): Cell[] => [
      { text: id, style: "bold" },
      format,
      location,
      terminal.progress(tasks),
      oneLine(source),
    ]);
    const heading = ["ID", "FORMAT", "LOCATION", "TASKS", "SOURCE"].map((text): Cell => ({ text, style: "dim" }));
    return [
      ...(rows.length > 0 ? terminal.table([heading, ...rows]) : []),
      ...imported.flatMap(({ id, tasks_from }) => (tasks_from ? `The tasks of ${id} are from ${tasks_from}.` : [])),
      ...steering.map(({ path, source }) => oneLine(`${path} from ${source}`)),
      ...skipped.map(
        ({ source, reason }) => `${terminal.paint("yellow", "skipped")} ${oneLine(`${source}: ${reason}`)}`,
      ),
      ...closing(report, terminal),
    ];
  },
});

function closing({ dry_run, imported, steering }: ImportReport, terminal: Terminal): string[] {
  if (imported.length + steering.length === 0) return ["Nothing new to import."];
  const what =
    plural(imported.length, "spec") +
    (steering.length > 0 ? ` and ${plural(steering.length, "steering document")}` : "");
  if (dry_run) return [`Would import ${what}. Nothing was written.`];
  const first = imported.find(({ location, finished }) => location === "active" && !finished);
  const finished = imported.filter((spec) => spec.finished).length;
  return [
    `Imported ${what}.${imported.some(({ linked }) => linked) ? " The tasks stay where they are, and a tick there counts at once." : ""}`,
    ...(finished > 0
      ? [
          `${plural(finished, "spec")} came in with every task ticked. To archive all such: specctl archive --finished-imports`,
        ]
      : []),
    ...terminal.hint(first ? `specctl resume ${shellWord(first.id)}` : "specctl list --all"),
  ];
}
