import { readTime } from "../../base/text/time.js";
import type { HandoffDocument } from "../handoff/read.js";
import { CHECKPOINT_TYPES, isChoice, PHASES, STATUSES } from "../schema/choices.js";
import type { CheckpointEvent, CheckpointType } from "../schema/shapes.js";
import { isPlaceholder } from "../tasks/syntax.js";

export interface HistoryEntry {
  /** The event that it abridges. The Python tool's entries have none: they are the only record. */
  id: string | undefined;
  checkpoint: Omit<CheckpointEvent, "id" | "seq" | "actor">;
}

const HEADING = /^###\s+(\d.{7,40}?)\s+(done|blocked|failed)\s*$/i;
const FIELD =
  /^[-*+]\s+(event|batch|status|phase|next\\?_action|completed|blocker|evidence|failure|cause|correction):\s?(.*)$/is;

export function readHistory({ lines, sections }: HandoffDocument): HistoryEntry[] {
  const section = sections.get("Checkpoint History");
  if (!section) return [];
  const entries: { at: string; type: CheckpointType; fields: [string, string][] }[] = [];
  let open = false;
  // To the end of the file: the Python tool writes values raw, so one may hold a heading that ends the section.
  for (const raw of lines.slice(section.body)) {
    const line = raw.replaceAll("\u00a0", " ").trimEnd();
    const [, time = "", written = ""] = HEADING.exec(line) ?? [];
    const [at, type] = [time && readTime(time), written.toLowerCase()];
    const fields = entries.at(-1)?.fields ?? [];
    const [, name, value = ""] = FIELD.exec(line) ?? [];
    const last = fields.at(-1);
    if (at && isChoice(CHECKPOINT_TYPES, type)) {
      entries.push({ at, type, fields: [] });
      open = true;
    } else if (/^##?\s/.test(line) && isAfterBlank(last)) {
      open = false;
    } else if (open && name) {
      fields.push([name.toLowerCase().replace("\\", ""), value]);
    } else if (open && last) {
      last[1] += `\n${line}`;
    }
  }
  return entries.map(({ at, type, fields }) => toEntry(at, type, fields));
}

/** A heading after a blank line begins a person's section; one without is part of a raw value. */
function isAfterBlank(field: [string, string] | undefined): boolean {
  return field === undefined || field[1].endsWith("\n");
}

function toEntry(at: string, type: CheckpointType, fields: readonly [string, string][]): HistoryEntry {
  const all = (name: string): string[] =>
    fields.flatMap(([key, value]) => (key === name && value.trim() && !isPlaceholder(value) ? value.trim() : []));
  const one = (name: string): string | undefined => all(name)[0];
  const [status, phase] = [one("status")?.toLowerCase(), one("phase")?.toLowerCase()];
  return {
    id: /^[\w-]{1,64}/.exec(one("event") ?? "")?.[0],
    checkpoint: {
      event: "checkpoint",
      at,
      type,
      next_action: one("next_action") ?? "",
      status: isChoice(STATUSES, status) ? status : type === "blocked" ? "blocked" : "in_progress",
      phase: isChoice(PHASES, phase) ? phase : "execution",
      batch: one("batch") ?? null,
      completed: all("completed"),
      blockers: all("blocker"),
      evidence: all("evidence"),
      failure: one("failure"),
      cause: one("cause"),
      correction: one("correction"),
    },
  };
}
