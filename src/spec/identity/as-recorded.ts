import { foldCase } from "../../base/text/text.js";
import type { State } from "../journal/state.js";
import type { TasksDocument } from "../tasks/document.js";
import { readTasksKnowing } from "../tasks/read.js";
import type { Answerer } from "../tasks/reading/questions.js";
import { saysTheSame } from "./likeness.js";
import { gateExcerpt } from "./vanished.js";
import { knownHash, taskTextHash } from "./wording.js";

/*
 * Some lines can be read in two ways: `S3` may be an id or a word, and `GATE:` within a line a gate or a mention.
 * Proofs, claims and approvals were recorded under one reading, perhaps by an earlier release. So that one stands.
 */

/** Reads the file again only where the journal answers one of its questions otherwise. */
export function asRecorded(document: TasksDocument, state: State): TasksDocument {
  if (document.questions.length === 0) return document;
  const knows = answererOf(state);
  return document.questions.some(knows) ? readTasksKnowing(document.text, knows) : document;
}

function answererOf({ tasks, gates, approvals, current_batch, isClosedInFormat1 }: State): Answerer {
  const records = [...tasks.values()].filter(({ mark }) => mark !== null);
  const ids = new Set(records.map(({ id }) => foldCase(id).replace(/@\d+$/, "")));
  const hashes = new Set(records.map(knownHash));
  const approved = approvals.map(({ event }) => event.text);
  const knownGates = [...gates, ...approved];
  const quoted = [...approved, ...records.flatMap(({ proof }) => proof?.commands ?? [])];
  return ({ about, text }) => {
    if (about === "id") return ids.has(foldCase(text));
    if (about === "words") return hashes.has(taskTextHash({ text }));
    if (about === "batch") return foldCase(text) === foldCase(current_batch ?? "");
    if (about === "quoted") return isClosedInFormat1 || quoted.some((each) => each.includes(`GATE: ${text}`));
    return knownGates.some((each) => saysTheSame(each, text) || saysTheSame(each, gateExcerpt({ text })));
  };
}
