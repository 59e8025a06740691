import { type Outcome, usageError } from "../../base/errors/errors.js";
import type { JournalEvent } from "../../spec/schema/shapes.js";
import { chooseSpec } from "../../store/read/choose-spec.js";
import {
  datedEvents,
  findingWarning,
  inspectSpec,
  JOURNAL,
  journalWarnings,
  unreadable,
} from "../../store/read/read-spec.js";
import type { SpecInput } from "../../store/read/summary.js";
import type { Workspace } from "../../store/workspace/workspace.js";

export interface LogInput extends SpecInput {
  /** Only the latest so many. */
  limit?: number;
}

export interface Log {
  id: string;
  events: JournalEvent[];
}

/** Works while the other files are broken, which is when the history matters most. */
export async function log(workspace: Workspace, { id, limit }: LogInput = {}): Promise<Outcome<Log>> {
  if (limit !== undefined && !(Number.isInteger(limit) && limit > 0))
    throw usageError(`${limit} is not a valid limit`, "give a whole number above 0");
  const spec = inspectSpec(workspace, await chooseSpec(workspace, id));
  const fatal =
    spec.journal.events.length === 0
      ? (spec.readFindings.find(({ file }) => file.endsWith(JOURNAL)) ?? spec.readFindings[0])
      : undefined;
  if (fatal) throw unreadable(fatal);
  const events = datedEvents(spec);
  return {
    data: { id: spec.id, events: limit ? events.slice(-limit) : events },
    warnings: [...spec.readFindings.map(findingWarning), ...journalWarnings(spec)],
  };
}
