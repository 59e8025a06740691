import { inert } from "../../../base/markdown/escape.js";
import { maskCredentials } from "../../../base/masking/credentials.js";
import { clip, hasText, oneLine, plural, shellWord } from "../../../base/text/text.js";
import { ago } from "../../../base/text/time.js";
import { eventsAfter, inOrder } from "../../../spec/journal/order.js";
import { describePhase } from "../../../spec/journal/phases.js";
import { FIRST_ACTION } from "../../../spec/lifecycle/next-action.js";
import { isClosed } from "../../../spec/lifecycle/status.js";
import { isEmptyItem } from "../../../spec/reconcile/handoff-edits.js";
import type { Attempt, ResumeFinding, Task, Verdict } from "../../../spec/schema/shapes.js";
import type { Queue } from "../../../spec/tasks/queue.js";
import { isFinished, reachedGate, taskTitle, workingBatch } from "../../../spec/tasks/tasks.js";
import { isWhole, type Reading, type Spec } from "../../../store/read/read-spec.js";
import { awaitedSpecs } from "../../../store/read/related.js";
import type { Workspace } from "../../../store/workspace/workspace.js";
import { jobSections } from "../../jobs/brief-lines.js";
import type { SpecStatus } from "../../lifecycle/status.js";
import { steeringForBatch } from "../../steering/steering.js";
import { queueOf } from "../../tasks/view.js";
import { interruptionLine } from "./interruption.js";
import type { BriefSection } from "./layout.js";

const MEANING: Record<Verdict, string> = {
  broken: "Something that the handoff depends on is missing or unreadable. Stop and ask.",
  drifted: "The work has changed since the checkpoint. Check the changes before you go on.",
  stale: "The checkpoint is old. Check its evidence again.",
  unknown: "The checkpoint can't be compared with the files. Check its evidence.",
  fresh: "Everything recorded at the checkpoint still holds.",
  new: "There is no checkpoint yet.",
};
/** No budget has room for more, and a spec can have thousands. */
const MOST_LINES = 400;

// People's own files are not masked, and a brief goes to a model.
const bullet = (text: string): string => `- ${inert(maskCredentials(clip(text, 8000)))}`;
const bullets = (texts: readonly string[]): string[] =>
  texts.map((text, index) => (index < MOST_LINES ? bullet(text) : "-"));

export function briefHeader(
  { now }: Workspace,
  status: SpecStatus,
  verdict: Verdict,
  findings: readonly ResumeFinding[],
): string[] {
  const { tasks, batch, last_checkpoint: last } = status;
  const facts = [
    `${status.status}, phase ${status.phase}${batch ? `, batch ${clip(oneLine(batch), 40)}` : ""}.`,
    findings.some(({ code, path }) => code.startsWith("document_") && path?.endsWith("/tasks.md"))
      ? "The tasks can't be read."
      : tasks.total === 0
        ? "No tasks yet."
        : `${tasks.done} of ${plural(tasks.total, "task")} done.`,
    ...(last ? [`Last checkpoint: ${last.type ?? "made"}, ${ago(last.at, now())}.`] : []),
  ];
  return [
    `# ${oneLine(status.id)}: ${inert(status.title)}`,
    `Verdict: ${verdict}. ${meaningOf(verdict, findings)}`,
    `Status: ${facts.join(" ")}`,
  ];
}

function meaningOf(verdict: Verdict, findings: readonly ResumeFinding[]): string {
  const has = (...codes: string[]): boolean => findings.some(({ code }) => codes.includes(code));
  if (verdict === "drifted" && has("merge_unfinished"))
    return "Git is in the middle of an operation. Settle that first.";
  if (verdict === "unknown" && !has("not_comparable")) return "The checkpoint's age can't be told. Check its evidence.";
  if (verdict !== "fresh") return MEANING[verdict];
  if (has("no_git")) return `${MEANING.fresh} There was no git to compare the code with.`;
  return has("not_compared", "partly_compared")
    ? "What was compared still holds, but not all could be."
    : MEANING.fresh;
}

export async function briefSections(
  workspace: Workspace,
  spec: Reading,
  status: SpecStatus,
  findings: readonly ResumeFinding[],
): Promise<BriefSection[]> {
  const { state } = spec;
  const id = clip(shellWord(spec.id), 110);
  const [log, full] = [`specctl log ${id}`, `specctl status ${id}`];
  const queue = isWhole(spec) ? queueOf(workspace, spec) : undefined;
  const notes = spec.handoff?.sections.get("Notes For Next Session")?.items.filter((item) => !isEmptyItem(item)) ?? [];
  const merge = findings.find(({ code }) => code === "merge_unfinished");
  const step = `${merge ? "Settle what git has left unfinished. After that: " : ""}${firstStep(spec, queue)}`;
  return [
    {
      title: "Unfinished in git",
      lines: bullets(merge ? [merge.message, merge.fix ?? ""] : []),
      share: 700,
      rank: 0.5,
      urgent: true,
      rest: "git status",
    },
    {
      title: "Since the checkpoint",
      lines: bullets(findingLines(findings)),
      share: 900,
      rank: 2,
      rest: `specctl resume ${id} --json`,
    },
    { title: "Last done", lines: bullets(lastDone(spec)), share: 450, rank: 6, rest: log },
    {
      title: "Decisions",
      lines: bullets(state.decisions.map(({ text }) => text).reverse()),
      share: 550,
      rank: 7,
      rest: log,
    },
    {
      title: "Watch out for",
      lines: bullets(obstacles(workspace, spec)),
      share: 750,
      rank: 1,
      urgent: true,
      rest: full,
    },
    {
      title: "Attempts that failed",
      lines: bullets(state.attempts.map(describeAttempt).reverse()),
      share: 600,
      rank: 4,
      rest: log,
    },
    { title: "Start with", lines: [bullet(step)], share: 650, rank: 0, urgent: true, rest: full },
    ...jobSections(workspace, spec),
    { title: "Notes for this session", lines: bullets(notes), share: 450, rank: 5, rest: "handoff.md" },
    { title: "Features", lines: bullets(featureLines(status)), share: 450, rank: 9, rest: full },
    ...(isWhole(spec) && queue ? [openTasks(spec, queue, id)] : []),
    {
      title: "Read, in this order",
      lines: bullets(readingOrder(spec, await steeringForBatch(workspace, spec))),
      share: 550,
      rank: 3,
      rest: "handoff.md",
    },
  ];
}

/** Advice that repeats from one line to the next is given once. */
function findingLines(findings: readonly ResumeFinding[]): string[] {
  const advised = new Set<string | undefined>([undefined]);
  // However many files changed, the other findings are few and each says more.
  const isFile = ({ code }: ResumeFinding): number => Number(code.startsWith("file_"));
  return findings
    .filter(({ code }) => code !== "no_git" && code !== "merge_unfinished")
    .sort((a, b) => isFile(a) - isFile(b))
    .map(({ message, fix }) => (advised.has(fix) || !advised.add(fix) ? message : `${message} → ${fix}`));
}

/** The last checkpoint that reported work, and before it in the list the tasks done since. */
function lastDone({ state, events }: Reading): string[] {
  const reported = inOrder(events)
    .filter((event) => event.event === "checkpoint")
    .findLast(({ completed }) => completed.length > 0);
  const since = eventsAfter(events, reported)
    .filter((event) => event.event === "task")
    .filter(({ action, task }) => action === "done" && state.tasks.get(task)?.mark === "x");
  return [
    ...since.map(({ task, text = "", proof }) => `${taskTitle({ id: task, text })} (${proof?.level})`).reverse(),
    ...(state.completed.length > 0 ? state.completed : (reported?.completed ?? [])),
    ...state.evidence.map((item) => `Evidence: ${item}`),
  ];
}

function obstacles(workspace: Workspace, spec: Reading): string[] {
  const gate = isWhole(spec) && !isClosed(spec.state.status) ? reachedGate(spec) : undefined;
  return [
    ...(gate
      ? [`Stop and ask: gate ${gate.id} needs a person's approval (specctl gate approve ${spec.id}): ${gate.text}`]
      : []),
    ...spec.state.blockers.map((blocker) => `Blocker: ${blocker}`),
    ...[interruptionLine(workspace, spec)].filter(hasText),
    ...awaitedSpecs(workspace, spec).map((other) => `This spec comes after ${other}, which is not completed`),
  ];
}

function describeAttempt({ failure, cause, correction }: Attempt): string {
  return [clip(failure, 200), cause && `Cause: ${clip(cause, 200)}`, correction && `Correction: ${correction}`]
    .filter(Boolean)
    .join(" | ");
}

function firstStep(spec: Reading, queue: Queue | undefined): string {
  const { id, location, state } = spec;
  if (location === "archive") return `Nothing: the spec is archived. To reopen it: specctl restore ${id}`;
  const [task] = queue?.ready ?? [];
  const recorded = state.next_action === FIRST_ACTION && task ? null : state.next_action;
  if (state.status === "completed")
    return `The spec is completed: specctl archive ${id}${recorded ? `. Its last next action: ${recorded}` : ""}`;
  if (recorded === null)
    return task ? taskTitle(task) : "No next action is recorded. Choose one, and record it with a checkpoint";
  const overtaken = finishedSince(spec, recorded);
  if (!overtaken) return recorded;
  return `${overtaken.id} was finished after this was recorded${task ? `, and ${clip(taskTitle(task), 150)} is ready` : ""}: ${recorded}`;
}

/** A task that the next action names, and that was finished after it was written. */
function finishedSince({ state, events, tasks }: Reading, action: string): Task | undefined {
  const since = eventsAfter(events, state.checkpoint).filter((event) => event.event === "task");
  const words = action.split(/[^\w.@-]+/).map((word) => word.replace(/\.$/, ""));
  const isNamed = (task: Task): boolean =>
    action === task.text || (/^\d/.test(task.id) ? action === taskTitle(task) : words.includes(task.id));
  return since.length === 0
    ? undefined
    : tasks?.tasks.find((task) => isFinished(task) && isNamed(task) && since.some((event) => event.task === task.id));
}

function featureLines({ features, phases }: SpecStatus): string[] {
  if (features.length === 0) return [];
  const order = ["current", "pending", "done"];
  const sorted = features.toSorted((a, b) => order.indexOf(a.state) - order.indexOf(b.state));
  return [
    ...sorted.map(({ id, title, state, tasks }) => `${state}: ${id}, ${title} (${tasks.done}/${tasks.total})`),
    ...phases.map((phase) => `Phase ${describePhase(phase)}`),
  ];
}

function openTasks(spec: Spec, { waiting }: Queue, id: string): BriefSection {
  const batch = workingBatch(spec);
  const open = spec.tasks.tasks.filter((task) => task.batch === batch && !isFinished(task));
  const lines = open.map((task) => {
    const remark =
      waiting.get(task)?.reason ?? (task.mark === "-" ? "in progress" : task.optional ? "optional" : undefined);
    return clip(taskTitle(task), 200) + (remark ? ` (${remark})` : "");
  });
  return {
    title: `Open tasks${batch ? ` in ${clip(inert(batch), 60)}` : ""}`,
    lines: bullets(lines),
    share: 900,
    rank: 8,
    rest: `specctl task list ${id}`,
  };
}

function readingOrder({ path, state }: Reading, steering: readonly string[]): string[] {
  return [
    `${path}/handoff.md, then tasks.md and meta.json beside it; requirements.md and design.md if needed`,
    ...(state.checkpoint?.files ?? []).map((file) => `Key file: ${file}`),
    ...(steering.length > 0 ? [`Steering: ${steering.join(", ")}`] : []),
  ];
}
