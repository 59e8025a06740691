import type { Outcome } from "../../../base/errors/outcome.js";
import { oneLine, shellWord } from "../../../base/text/text.js";
import { ago } from "../../../base/text/time.js";
import { takeReminder } from "../../../store/workspace/session-marks.js";
import type { Workspace } from "../../../store/workspace/workspace.js";
import { specInHand, unrecordedSince } from "./unrecorded-work.js";

export interface ReminderInput {
  /** The host's id for the session. Each session is reminded once per checkpoint. */
  session?: string;
}

export interface Reminder {
  /** Null when no checkpoint is due, or this session has been told. */
  reminder: string | null;
}

export async function remindOfCheckpoint(workspace: Workspace, input: ReminderInput = {}): Promise<Outcome<Reminder>> {
  const spec = await specInHand(workspace);
  const since = spec && (await unrecordedSince(workspace, spec));
  if (!since || !takeReminder(workspace, spec, input.session ?? "")) return { data: { reminder: null }, warnings: [] };
  const id = oneLine(shellWord(spec.id));
  const age = `${spec.state.last_checkpoint_at ? "its last was" : "it began"} ${ago(since, workspace.now())}`;
  const reminder =
    `The spec ${id} has work that no checkpoint records (${age}). Record one: ` +
    `specctl checkpoint ${id} --type done|blocked|failed --completed "…" --evidence "…" --next "the one next action"`;
  return { data: { reminder }, warnings: [] };
}
