import { oneLine, shellWord } from "../../../base/text/text.js";
import { ago } from "../../../base/text/time.js";
import { takeReminder } from "../../../store/workspace/session-marks.js";
import type { Workspace } from "../../../store/workspace/workspace.js";
import { specInHand, unrecordedSince } from "./unrecorded-work.js";

/** Null when no checkpoint is due, or this session has been told since the last one. */
export async function remindOfCheckpoint(workspace: Workspace, session: string): Promise<string | null> {
  const spec = await specInHand(workspace);
  const since = spec && (await unrecordedSince(workspace, spec));
  if (!since || !takeReminder(workspace, spec, session)) return null;
  const id = oneLine(shellWord(spec.id));
  const age = `${spec.state.last_checkpoint_at ? "its last was" : "it began"} ${ago(since, workspace.now())}`;
  return (
    `The spec ${id} has work that no checkpoint records (${age}). Record one: ` +
    `specctl checkpoint ${id} --type done|blocked|failed --completed "…" --evidence "…" --next "the one next action"`
  );
}
