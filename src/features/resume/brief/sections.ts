import { escapeMarkdown } from "../../../base/markdown/escape.js";
import { maskCredentials } from "../../../base/masking/credentials.js";
import { clip, shellWord } from "../../../base/text/text.js";
import type { Job, ResumeFinding } from "../../../spec/schema/shapes.js";
import type { Queue } from "../../../spec/tasks/queue.js";
import { workingBatch } from "../../../spec/tasks/tasks.js";
import { isWhole, type PartialSpec } from "../../../store/read/read-spec.js";
import type { SpecStatus } from "../../../store/read/summary.js";
import type { Workspace } from "../../../store/workspace/workspace.js";
import { modeLines, outputLines, stepLine, unfinishedJobs } from "../../jobs/index.js";
import { steeringForBatch } from "../../steering/index.js";
import { queueOf } from "../../tasks/index.js";
import {
  describeAttempt,
  featureLines,
  findingLines,
  lastDone,
  notesOf,
  openTasks,
  readingOrder,
  watchOutFor,
} from "./contents.js";
import { firstStep } from "./first-step.js";
import type { BriefSection } from "./layout.js";

/** What the sections are made from. */
interface Facts {
  workspace: Workspace;
  spec: PartialSpec;
  status: SpecStatus;
  findings: readonly ResumeFinding[];
  /** The id, as a word of a command. */
  id: string;
  /** Missing where the tasks can't be read. */
  queue: Queue | undefined;
  merge: ResumeFinding | undefined;
  /** The steps that have not succeeded, most pressing first. */
  jobs: Job[];
  steering: string[];
}

/** The brief's sections, in the order in which they are read. One without lines is left out. */
const SECTIONS: ((facts: Facts) => BriefSection)[] = [
  ({ merge }) => ({
    title: "Unfinished in git",
    lines: bullets(merge ? [merge.message, merge.fix ?? ""] : []),
    share: 700,
    rank: 0.5,
    urgent: true,
    rest: "git status",
  }),
  ({ findings, id }) => ({
    title: "Since the checkpoint",
    lines: bullets(findingLines(findings)),
    share: 900,
    rank: 2,
    rest: `specctl resume ${id} --json`,
  }),
  ({ spec, id }) => ({
    title: "Last done",
    lines: bullets(lastDone(spec)),
    share: 450,
    rank: 6,
    rest: `specctl log ${id}`,
  }),
  ({ spec, id }) => ({
    title: "Decisions",
    lines: bullets(spec.state.decisions.map(({ text }) => text).reverse()),
    share: 550,
    rank: 7,
    rest: `specctl log ${id}`,
  }),
  ({ workspace, spec, id }) => ({
    title: "Watch out for",
    lines: bullets(watchOutFor(workspace, spec)),
    share: 750,
    rank: 1,
    urgent: true,
    rest: `specctl status ${id}`,
  }),
  ({ spec, id }) => ({
    title: "Attempts that failed",
    lines: bullets(spec.state.attempts.map(describeAttempt).reverse()),
    share: 600,
    rank: 4,
    rest: `specctl log ${id}`,
  }),
  ({ spec, queue, merge, id }) => ({
    title: "Start with",
    lines: bullets([`${merge ? "Settle what git has left unfinished. After that: " : ""}${firstStep(spec, queue)}`]),
    share: 650,
    rank: 0,
    urgent: true,
    rest: `specctl status ${id}`,
  }),
  ({ workspace }) => ({
    title: "Weak connection",
    lines: modeLines(workspace),
    share: 450,
    rank: 1.2,
    rest: "specctl mode",
  }),
  ({ jobs, id }) => ({
    title: "Unfinished steps",
    lines: jobs.map(stepLine),
    share: 700,
    rank: 1.4,
    rest: `specctl jobs ${id}`,
  }),
  ({ workspace, jobs, id }) => ({
    title: "Their last output",
    lines: outputLines(workspace, jobs),
    share: 700,
    rank: 3.5,
    rest: `specctl jobs ${id} --step NAME`,
  }),
  ({ spec }) => ({
    title: "Notes for this session",
    lines: bullets(notesOf(spec)),
    share: 450,
    rank: 5,
    rest: "handoff.md",
  }),
  ({ status, id }) => ({
    title: "Features",
    lines: bullets(featureLines(status)),
    share: 450,
    rank: 9,
    rest: `specctl status ${id}`,
  }),
  ({ spec, queue, id }) => {
    const batch = isWhole(spec) && workingBatch(spec);
    return {
      title: `Open tasks${batch ? ` in ${clip(escapeMarkdown(batch), 60)}` : ""}`,
      lines: bullets(isWhole(spec) && queue ? openTasks(spec, queue) : []),
      share: 900,
      rank: 8,
      rest: `specctl task list ${id}`,
    };
  },
  ({ spec, steering }) => ({
    title: "Read, in this order",
    lines: bullets(readingOrder(spec, steering)),
    share: 550,
    rank: 3,
    rest: "handoff.md",
  }),
];

export async function briefSections(
  workspace: Workspace,
  spec: PartialSpec,
  status: SpecStatus,
  findings: readonly ResumeFinding[],
): Promise<BriefSection[]> {
  const facts: Facts = {
    workspace,
    spec,
    status,
    findings,
    id: clip(shellWord(spec.id), 110),
    queue: isWhole(spec) ? queueOf(workspace, spec) : undefined,
    merge: findings.find(({ code }) => code === "merge_unfinished"),
    jobs: unfinishedJobs(workspace, spec),
    steering: await steeringForBatch(workspace, spec),
  };
  return SECTIONS.map((section) => section(facts));
}

/** No budget has room for more, and a spec can have thousands. */
const MOST_LINES = 400;

/** People's own files are not masked, and a brief goes to a model. */
function bullets(texts: readonly string[]): string[] {
  return texts.map((text, index) =>
    index < MOST_LINES ? `- ${escapeMarkdown(maskCredentials(clip(text, 8000)))}` : "-",
  );
}
