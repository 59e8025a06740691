import { oneLine } from "../../base/text/text.js";
import { command } from "../../cli/kit/define-command.js";
import { CONFLICT_EXIT_CODE } from "../../store/merge/driver-setup.js";
import type { DriverInput } from "./driver.js";
import { repair } from "./repair.js";

export const repairCommand = command({
  usage: "repair [id]",
  summary: "Rebuild a spec's files after damage or a merge",
  flags: [
    { flag: "--dry-run", help: "say what would be done, and write nothing" },
    { flag: "--unlink", help: "give a linked spec its own copy of the documents" },
  ],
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

export const driverCommand = command({
  usage: "__merge <base> <ours> <theirs> <path>",
  summary: "Merge one file of a spec, for git",
  examples: ["specctl setup git"],
  run: async (workspace, input: DriverInput) => (await import("./driver.js")).mergeForGit(workspace, input),
  exitCode: ({ conflicts }) => (conflicts > 0 ? CONFLICT_EXIT_CODE : 0),
});
