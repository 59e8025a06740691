import { isStoredFormOf, maskDeep } from "../../base/masking/credentials.js";
import { FIELD_NAMES, type State } from "../journal/state.js";
import { fieldsOf } from "../meta/read.js";
import type { Fields, JournalEvent, MarkEdit, Meta, ParsedTasks } from "../schema/shapes.js";
import { findBatch, isOwed } from "../tasks/tasks.js";

/** The values in meta.json that the journal can't account for. */
export function metaEdits(
  meta: Meta,
  written: State,
  pending: readonly JournalEvent[],
  present: State,
): Fields | undefined {
  // After a crash, an edit can be in the journal while the file still shows it.
  const expected: Fields = fieldsOf(written);
  for (const event of pending) if (event.event === "edit") Object.assign(expected, event.meta);
  const found = fieldsOf(meta);
  const same = (a: unknown, b: unknown): boolean => a === b || JSON.stringify(a) === JSON.stringify(b);
  // Once the file shows the journal, to type over a mask is an edit. Until then, any release may have made the mask.
  const isMasked = (given: unknown, stored: unknown): boolean =>
    same(maskDeep(given), stored) || (pending.length > 0 && isStoredFormOf(stored, given));
  // Git can merge a value from another branch into the file, and leave this branch's stamp.
  const latest = pending.length > 0 ? fieldsOf(present) : expected;
  const edited = FIELD_NAMES.filter(
    (name) =>
      !same(found[name], expected[name]) && !same(found[name], latest[name]) && !isMasked(found[name], expected[name]),
  );
  return edited.length > 0 ? Object.fromEntries(edited.map((name) => [name, found[name]])) : undefined;
}

/** The tasks that were ticked, cleared, added or removed by hand. */
export function markEdits({ tasks }: ParsedTasks, state: State): MarkEdit[] | undefined {
  const edits: MarkEdit[] = [];
  for (const { id, mark } of tasks) {
    const from = state.tasks.get(id)?.mark ?? null;
    if (from !== mark) edits.push({ task: id, from, to: mark });
  }
  if (edits.length === 0 && tasks.length === state.tasks.size) return undefined;
  const present = new Set(tasks.map(({ id }) => id));
  for (const [task, { mark }] of state.tasks) {
    if (mark !== null && !present.has(task)) edits.push({ task, from: mark, to: null });
  }
  return edits.length > 0 ? edits : undefined;
}

/** The batch to take up when the current one is no longer in tasks.md; undefined while it is. */
export function successorBatch(tasks: ParsedTasks, current: string | null): string | null | undefined {
  if (current === null || findBatch(tasks, current)) return undefined;
  const candidates = [tasks.current_batch?.id, tasks.tasks.find(isOwed)?.batch, tasks.batches[0]?.id];
  return candidates.map((name) => name && findBatch(tasks, name)).find(Boolean) ?? null;
}
