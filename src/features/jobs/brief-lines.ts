import { codeSpan, inert } from "../../base/markdown/escape.js";
import { maskCredentials } from "../../base/masking/credentials.js";
import { clip, shellWord } from "../../base/text/text.js";
import type { Job, JobState } from "../../spec/schema/shapes.js";
import type { Reading } from "../../store/read/read-spec.js";
import type { Workspace } from "../../store/workspace/workspace.js";
import type { BriefSection } from "../resume/brief/layout.js";
import { rulesPath } from "./mode.js";
import { lastLines } from "./records/log.js";
import { isWeakConnection } from "./records/mode-marker.js";
import { jobsOf } from "./records/read-jobs.js";
import { commandLine, describeJob } from "./steps.js";

/** Most pressing first. */
const STATES: readonly JobState[] = ["running", "lost", "failed", "interrupted"];
/** No budget has room for the output of more. */
const MOST_LOGS = 8;

/** The brief's sections on unfinished steps and on weak-connection mode; none where there is nothing to say. */
export function jobSections(workspace: Workspace, spec: Reading, jobs = jobsOf(workspace, spec)): BriefSection[] {
  const unfinished = STATES.flatMap((state) => jobs.filter((job) => job.state === state).reverse());
  const rest = `specctl jobs ${clip(shellWord(spec.id), 110)}`;
  const sections: BriefSection[] = [
    { title: "Weak connection", lines: modeLines(workspace), share: 450, rank: 1.2, rest: "specctl mode" },
    { title: "Unfinished steps", lines: unfinished.map(stepLine), share: 700, rank: 1.4, rest },
    {
      title: "Their last output",
      lines: unfinished.slice(0, MOST_LOGS).flatMap((job) => outputLine(workspace, job)),
      share: 700,
      rank: 3.5,
      rest: `${rest} --step NAME`,
    },
  ];
  return sections.filter(({ lines }) => lines.length > 0);
}

function modeLines(workspace: Workspace): string[] {
  if (!isWeakConnection(workspace)) return [];
  return [
    "- weak-connection mode is on until the user asks to end it: `specctl run` detaches by default.",
    `- Follow the rules in ${inert(rulesPath())}`,
  ];
}

function stepLine(job: Job): string {
  const advice = { running: " Don't start it again.", lost: " Check what it did before you run it again." };
  const command = codeSpan(clip(maskCredentials(commandLine(job.command)), 100));
  return `- ${inert(describeJob(job))}.${job.state === "running" || job.state === "lost" ? advice[job.state] : ""} ${command}`;
}

/** The very last line matters most, so earlier ones give way to it. */
function outputLine(workspace: Workspace, { step, log }: Job): string[] {
  const lines = lastLines(workspace, log, 3).map((line) => clip(line, 150));
  while (lines.length > 1 && Buffer.byteLength(lines.join(" ⏎ ")) > 170) lines.shift();
  return lines.length > 0 ? [`- ${inert(step)}: ${codeSpan(lines.join("\n"))}`] : [];
}
