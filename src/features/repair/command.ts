import { oneLine } from "../../base/text/text.js";
import { command } from "../../cli/kit/define-command.js";
import { repair } from "./repair.js";

export const repairCommand = command({
  usage: "repair [id]",
  summary: "Rebuild a spec's files after damage or a merge",
  flags: [{ flag: "--dry-run", help: "say what would be done, and write nothing" }],
  examples: ["specctl repair billing-export --dry-run"],
  run: repair,
  present: ({ id, actions, dry_run, conflicts }, terminal) => {
    if (actions.length === 0) return conflicts.length > 0 ? [] : [`Nothing to repair in ${oneLine(id)}`];
    return [
      ...actions.map(
        ({ file, action, copy }) =>
          oneLine(`${file}: ${action}`) + (copy ? terminal.paint("dim", ` (copy: ${oneLine(copy)})`) : ""),
      ),
      ...(dry_run
        ? ["Dry run: nothing was written."]
        : terminal.hint(`specctl resume ${oneLine(id)}; after a merge, git add the files`)),
    ];
  },
});
