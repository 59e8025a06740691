import { codeSpan, escapeMarkdown } from "../../base/markdown/escape.js";
import { maskCredentials } from "../../base/masking/credentials.js";
import { clip, commandLine } from "../../base/text/text.js";
import type { Job, JobState } from "../../spec/schema/shapes.js";
import type { PartialSpec } from "../../store/read/read-spec.js";
import type { Workspace } from "../../store/workspace/workspace.js";
import { isWeakConnection, rulesPath } from "./mode.js";
import { lastLines } from "./records/log.js";
import { jobsOf } from "./records/read-jobs.js";
import { describeJob } from "./steps.js";

/** Most pressing first. */
const STATES: readonly JobState[] = ["running", "lost", "failed", "interrupted"];
/** No budget has room for the output of more. */
const MOST_LOGS = 8;

export function unfinishedJobs(workspace: Workspace, spec: PartialSpec): Job[] {
  const jobs = jobsOf(workspace, spec);
  return STATES.flatMap((state) => jobs.filter((job) => job.state === state).reverse());
}

export function modeLines(workspace: Workspace): string[] {
  if (!isWeakConnection(workspace)) return [];
  return [
    "- weak-connection mode is on until the user asks to end it: `specctl run` detaches by default.",
    `- Follow the rules in ${escapeMarkdown(rulesPath())}`,
  ];
}

export function stepLine(job: Job): string {
  const advice = { running: " Don't start it again.", lost: " Check what it did before you run it again." };
  const command = codeSpan(clip(maskCredentials(commandLine(job.command)), 100));
  return `- ${escapeMarkdown(describeJob(job))}.${job.state === "running" || job.state === "lost" ? advice[job.state] : ""} ${command}`;
}

/** The very last line matters most, so earlier ones give way to it. */
export function outputLines(workspace: Workspace, jobs: readonly Job[]): string[] {
  return jobs.slice(0, MOST_LOGS).flatMap(({ step, log }) => {
    const lines = lastLines(workspace, log, 3).map((line) => clip(line, 150));
    while (lines.length > 1 && Buffer.byteLength(lines.join(" ⏎ ")) > 170) lines.shift();
    return lines.length > 0 ? `- ${escapeMarkdown(step)}: ${codeSpan(lines.join("\n"))}` : [];
  });
}
