import { foldCase, plural, someOf } from "../../../base/text/text.js";
import type { TaskState } from "../../../spec/schema/shapes.js";
import type { GateView } from "../../tasks/index.js";
import type { ProvenTask, Work } from "../survey/detail.js";
import { type Content, type Html, html, literal, words } from "./html.js";
import { progressBar, type Tone, tag } from "./parts.js";
import type { Site } from "./site.js";

const MAX_INDENT = 3;
const STATES: Record<TaskState, string> = {
  open: "Open",
  in_progress: "In progress",
  done: "Done",
  failed: "Failed",
  dropped: "Dropped",
};
const PROOF_TONES: Record<NonNullable<ProvenTask["proof"]>, Tone> = {
  verified: "good",
  evidenced: "busy",
  unverified: "plain",
  regressed: "bad",
};

type Item = ProvenTask | GateView;

/** What a row needs to know of the other tasks. */
interface Surroundings {
  anchor(task: string): string;
  byId: Map<string, ProvenTask>;
  /** Where no task has proof, as in an imported list, saying so on every row would drown the rest. */
  hasProofs: boolean;
}

function isTask(item: Item): item is ProvenTask {
  return "state" in item;
}

export function taskList(id: string, work: Work, site: Site): Html {
  const around: Surroundings = {
    anchor: (task) => site.anchor(id, "task", task),
    hasProofs: work.tasks.some(({ proof }) => proof && proof !== "unverified"),
    byId: new Map(work.tasks.map((task) => [foldCase(task.id), task])),
  };
  const runs = inRuns(work);
  return html`${runs.map((items) => {
    const tasks = items.filter(isTask);
    const rows = html`<ul class="rows">${items.map((item) => (isTask(item) ? taskRow(item, around) : gateRow(item)))}</ul>`;
    const [first] = tasks;
    if (!first) return rows;
    const finished = tasks.every(({ state }) => state === "done" || state === "dropped");
    const isDeclared = work.batches.some((batch) => batch === first.batch);
    const progress = { total: tasks.length, done: tasks.filter(({ state }) => state === "done").length };
    return html`<details class="batch" id="${site.anchor(id, "batch", first.id)}" ${(!finished || runs.length === 1) && "open"}>
      <summary data-stop><h3>${isDeclared && "Batch "}${words(first.batch ?? "No batch", 200)}</h3>${progressBar(progress)}</summary>${rows}</details>`;
  })}`;
}

/** The file's order, cut wherever the batch changes. A gate between two batches stands alone. */
function inRuns({ tasks, gates }: Work): Item[][] {
  const runs: Item[][] = [];
  let batch: string | null | undefined;
  let held: GateView[] = [];
  for (const item of [...tasks, ...gates].sort((a, b) => a.line - b.line)) {
    if (!isTask(item)) {
      held.push(item);
      continue;
    }
    if (item.batch === batch) runs.at(-1)?.push(...held, item);
    else runs.push(held, [item]);
    [batch, held] = [item.batch, []];
  }
  return [...runs, held].filter((items) => items.length > 0);
}

function gateRow({ id, text, approved }: GateView): Html {
  return html`<li class="gate">${tag(`Gate ${id}`, approved ? "good" : "ask")} <span>${words(text)}</span>
    <span class="muted">${approved ? "approved" : "not approved"}</span></li>`;
}

function taskRow(task: ProvenTask, around: Surroundings): Html {
  const anchor = around.anchor(task.id);
  const state = task.proof ? `Done, ${task.proof}` : STATES[task.state];
  const facts = [
    ...relations(task, around),
    ...proofFacts(task),
    ...task.doubts.map(({ message }) => html`<span class="caution">${words(message, 400)}</span>`),
  ].filter(Boolean);
  return html`<li class="task ${task.state} ${task.proof} depth-${depthOf(task, around)}" id="${anchor}">
    <span class="box" role="img" aria-label="${state}" title="${state}"></span>
    <div><a class="id" href="#${anchor}">${task.id}</a> <span class="text">${words(task.text)}</span>
      ${facts.length > 0 && html`<p class="facts">${facts.map((fact) => html`<span>${fact}</span> `)}</p>`}</div>
    <div class="marks">${marks(task, around)}</div></li>`;
}

function depthOf(task: ProvenTask, { byId }: Surroundings): number {
  let depth = 0;
  for (let parent = task.parent; parent !== null && depth < MAX_INDENT; depth++)
    parent = byId.get(foldCase(parent))?.parent ?? null;
  return depth;
}

function marks(
  { claimed_by, optional, priority, failures, proof, state }: ProvenTask,
  { hasProofs }: Surroundings,
): Content[] {
  return [
    claimed_by !== null && html`<span class="holder"><b>${words(claimed_by, 60)}</b></span>`,
    optional && tag("optional"),
    priority !== "normal" && state !== "done" && tag(priority, priority === "low" ? "plain" : "warn"),
    failures > 0 && state !== "done" && tag(`failed ${plural(failures, "time")}`, "bad"),
    hasProofs && proof && tag(proof, PROOF_TONES[proof]),
  ];
}

function relations(
  { blocked_by, discovered_from, dropped, waiting, claimed_by }: ProvenTask,
  { anchor, byId }: Surroundings,
): Content[] {
  const link = (reference: string, index: number): Html => {
    const other = byId.get(foldCase(reference));
    const name = other
      ? html`<a class="${other.state}" href="#${anchor(other.id)}" title="${STATES[other.state]}">${other.id}</a>`
      : words(reference, 80);
    return html`${index > 0 && ", "}${name}`;
  };
  return [
    blocked_by.length > 0 && html`after ${blocked_by.map(link)}`,
    blocked_by.length === 0 && claimed_by === null && waiting,
    discovered_from.length > 0 && html`found during ${discovered_from.map(link)}`,
    dropped !== null && html`dropped: ${words(dropped, 400)}`,
  ];
}

function proofFacts({
  state,
  proof,
  failure,
  verify,
  done_definition,
  record,
  changed_since_proof: changed,
}: ProvenTask): Content[] {
  if (state === "dropped") return [];
  if (state !== "done")
    return [
      done_definition && html`done when: ${words(done_definition, 400)}`,
      ...verify.map((command) => html`must pass ${literal(command)}`),
    ];
  if (proof === "regressed") return [html`<span class="caution">${words(failure ?? "", 400)}</span>`];
  return [
    ...(record?.commands ?? []).map((command) => html`passed ${literal(command)}`),
    ...(record?.evidence ?? []).map((item) => html`evidence: ${words(item, 400)}`),
    record?.reason && html`not verified: ${words(record.reason, 400)}`,
    changed.length > 0 && html`<span class="caution">changed since: ${someOf(changed, 4)}</span>`,
  ];
}
