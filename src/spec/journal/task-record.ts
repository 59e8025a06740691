import { clip, withoutFormatting } from "../../base/text/text.js";
import { hasPassed } from "../proof/runs.js";
import type { JournalEvent, Proof, Snapshot, VerifyRun } from "../schema/generated/shapes.js";
import { isHandEdit } from "./hand-edit.js";
import type { State, TaskRecord } from "./state.js";

export function recordOf(state: State, task: string): TaskRecord {
  const record = state.tasks.get(task) ?? { mark: null, failures: 0 };
  state.tasks.set(task, record);
  return record;
}

export function setMark(state: State, event: JournalEvent, task: string, mark: string | null): void {
  const record = recordOf(state, task);
  const before = record.mark;
  record.mark = mark;
  record.begun = mark === "-" ? (record.begun ?? { turn: state.turn, event }) : undefined;
  if (mark === "x" || mark === null) record.failedProof = undefined;
  // Adopted history knows no tasks, so those that are first seen after it may be of any age.
  const isDated = before !== null || (!state.checkpoint?.source && isNewWork(event));
  if (mark === "x" && before !== "x" && isDated) finish(state, task, "done");
  if (mark === "x") return;
  // A proof speaks for one tick. A box that is cleared and ticked again has none.
  record.proof = undefined;
  if (record.finished?.as === "done") record.finished = undefined;
}

const NEW_WORK = new WeakMap<JournalEvent, boolean>();

/** A ticked task that is new to the journal was just finished, unless it was imported or had another id before. */
function isNewWork(event: JournalEvent): boolean {
  const isNew =
    NEW_WORK.get(event) ?? (isHandEdit(event) && !event.marks?.some(({ from, to }) => from === "x" && to === null));
  NEW_WORK.set(event, isNew);
  return isNew;
}

export function finish(state: State, task: string, as: "done" | "dropped"): void {
  recordOf(state, task).finished = { turn: state.turn, as };
  state.finishTurn = state.turn;
}

/** Takes in proofs, and the runs that went with them. */
export function recordProofs(state: State, proofs: readonly Proof[], runs: readonly VerifyRun[] = []): void {
  for (const proof of proofs) Object.assign(recordOf(state, proof.task), { proof, failedProof: undefined });
  const passed = runs.filter(hasPassed).map(({ command }) => command);
  if (passed.length === 0) return;
  for (const attempt of state.attempts) {
    if (attempt.command === undefined || !passed.includes(attempt.command)) continue;
    if (!attempt.tasks?.length || proofs.some(({ task }) => attempt.tasks?.includes(task))) attempt.resolved = true;
  }
}

const ENDINGS = / \((?:verified|evidenced|unverified|ticked by hand|dropped)\)$/;

/** The tasks that were finished after a turn, newest first, each as `T1 Write it (verified)`. */
export function finishedLines({ tasks, checkpointTurn }: State, since = checkpointTurn): string[] {
  return [...tasks]
    .filter(([, { mark, finished }]) => mark !== null && finished && finished.turn > since)
    .sort(([, a], [, b]) => (b.finished?.turn ?? 0) - (a.finished?.turn ?? 0))
    .map(([id, { text = "", finished, proof }]) => {
      const how = finished?.as === "dropped" ? "dropped" : (proof?.level ?? "ticked by hand");
      return `${`${id} ${clip(text, 180)}`.trim()} (${how})`;
    });
}

export function isFinishedLine({ tasks }: State, line: string): boolean {
  return ENDINGS.test(line) && tasks.has(withoutFormatting(line).split(" ")[0] ?? "");
}

/** The files as they were when a task in progress began. */
export function snapshotAtStart(record: TaskRecord | undefined): Snapshot | undefined {
  const event = record?.begun?.event;
  return event?.event === "task" ? event.snapshot : undefined;
}
