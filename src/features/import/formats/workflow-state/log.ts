import { parseJsonObject } from "../../../../base/json/parse.js";
import { bareLines } from "../../../../base/text/lines.js";
import { clip } from "../../../../base/text/text.js";
import { readTime } from "../../../../base/text/time.js";
import type { EventDraft } from "../../../../spec/journal/order.js";
import type { Phase } from "../../../../spec/schema/shapes.js";
import { taskEvent } from "../../reading/task-list.js";

/** A line of workflow-progress.log. */
export interface LogEntry {
  at: string;
  name: string;
  values: Partial<Record<string, string>>;
  /** The line without its time. */
  text: string;
}

/** The workflow counts 13 phases, with halves between some, and 0 before it starts. */
export function phaseOf(value: unknown): Phase | undefined {
  const number = typeof value === "number" ? value : typeof value === "string" ? Number.parseFloat(value) : Number.NaN;
  if (!(number >= 0 && number < 14)) return undefined;
  if (number < 9) return "requirements";
  return number < 11 ? "design" : number < 12 ? "execution" : number < 13 ? "review" : "done";
}

export function readLog(text: string): { entries: LogEntry[]; unreadLines: number[] } {
  const entries: LogEntry[] = [];
  const unreadLines: number[] = [];
  bareLines(text).forEach((line, index) => {
    const [, time = "", name, rest = ""] = /^\[([^\]]+)\]\s*(\w+)(.*)$/.exec(line.trim()) ?? [];
    const at = readTime(time);
    if (at && name)
      entries.push({ at, name: name.toUpperCase(), values: readValues(rest), text: clip(name + rest, 2000) });
    else if (!/^\s*(?:#|$)/.test(line)) unreadLines.push(index + 1);
  });
  return { entries, unreadLines };
}

/** Values come as `key=value` pairs or as one JSON object. */
function readValues(text: string): LogEntry["values"] {
  const json = parseJsonObject(text);
  const pairs =
    "value" in json
      ? Object.entries(json.value).flatMap(([key, value]) => (value === null ? [] : [[key, String(value)]]))
      : [...text.matchAll(/\b(\w+)=(?:"([^"]*)"|(\S+))/g)].map(([, key, quoted, bare]) => [key, quoted ?? bare]);
  return Object.fromEntries(pairs);
}

/** Every entry as an event, in the phase that was running. */
export function historyOf(entries: readonly LogEntry[], lastPhase: Phase): EventDraft[] {
  let phase = entries.map(({ values }) => phaseOf(values.phase)).find(Boolean) ?? lastPhase;
  let following = phase;
  return entries.flatMap(({ at, name, values, text }): EventDraft[] => {
    const [before, task] = [phase, values.task];
    phase = phaseOf(values.phase) ?? (task ? "execution" : following);
    following = (name === "PHASE_COMPLETE" && phaseOf(Math.floor(Number(values.phase)) + 1)) || phase;
    const entered: EventDraft = { event: "status", at, status: "in_progress", phase };
    // A grade goes to the phase that is running, so its phase must have begun.
    const lead = phase === before ? [] : [entered];
    if (/FAIL|ERROR/.test(name))
      return [...lead, { event: "attempt", at, attempt: { failure: text }, tasks: task ? [task] : [], runs: [] }];
    const action = name === "TASK_START" ? "start" : name === "TASK_COMPLETE" ? "done" : undefined;
    if (task && action) return [...lead, taskEvent(action, task, values.name, at)];
    return [...(values.grade ? lead : []), { ...entered, reason: text, grade: values.grade }];
  });
}
