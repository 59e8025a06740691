import { command } from "../../cli/kit/define-command.js";
import type { Style } from "../../cli/kit/terminal.js";
import type { Verdict } from "../../spec/schema/shapes.js";
import { resume } from "./resume.js";

const STYLES: Record<Verdict, Style> = {
  broken: "red",
  drifted: "yellow",
  stale: "yellow",
  unknown: "yellow",
  fresh: "green",
  new: "green",
};

export const resumeCommand = command({
  usage: "resume [id]",
  summary: "Check the handoff against the files, and print the brief",
  flags: [
    { flag: "--check", help: "exit 1 unless the verdict is fresh or new" },
    { flag: "--task <task>", help: "centre the brief on this task, as for a subagent" },
    { flag: "--budget <bytes>", help: "the most that the brief may take (default 6000)", number: true },
  ],
  examples: ["specctl resume", "specctl resume billing-export --check", "specctl resume billing-export --task T2"],
  run: resume,
  present: ({ brief, verdict }, terminal) =>
    brief
      .trimEnd()
      .split("\n")
      .map((line) =>
        terminal.paint(line.startsWith("#") ? "bold" : line.startsWith("Verdict:") ? STYLES[verdict] : undefined, line),
      ),
});
