import { commandLine, plural, someOf } from "../../base/text/text.js";
import { describeRun } from "../proof/runs.js";
import type { Attempt, EditEvent, JournalEvent } from "../schema/shapes.js";

export interface EventDescription {
  headline: string;
  /** `label: value` lines with the texts that the event holds. */
  details: string[];
}

type Values = Record<string, string | readonly string[] | null | undefined>;

function described(headline: string, values: Values = {}): EventDescription {
  const details = Object.entries(values).flatMap(([label, value]) =>
    [value ?? []]
      .flat()
      .filter(Boolean)
      .map((text) => `${label}: ${text}`),
  );
  return { headline, details };
}

function attemptValues({ failure, cause, correction }: Partial<Attempt> = {}): Values {
  return { failure, cause, correction };
}

/** An event in words, for the log and anything else that shows history. */
export function describeEvent(event: JournalEvent): EventDescription {
  switch (event.event) {
    case "init":
      return described(event.origin ? `imported from ${event.origin.path}` : "started", { title: event.fields.title });
    case "checkpoint":
      return described(`checkpoint: ${event.type}${event.batch ? `, batch ${event.batch}` : ""}`, {
        completed: event.completed,
        evidence: event.evidence,
        verify: event.runs?.map(describeRun),
        blocker: event.blockers,
        ...attemptValues(event),
        decision: event.decisions,
        grade: event.grade,
        forced: event.forced,
        next: event.next_action,
      });
    case "status":
      return described(`status: ${event.status}, phase ${event.phase}${event.forced ? " (forced)" : ""}`, {
        reason: event.reason,
        grade: event.grade,
        next: event.next_action,
      });
    case "archive":
      return described(event.forced ? "archived (forced)" : "archived", { reason: event.reason });
    case "restore":
      return described(`restored as ${event.status}`);
    case "edit":
      return describeEdit(event);
    case "task":
      return described(`task ${event.action}: ${event.task}${event.proof ? ` (${event.proof.level})` : ""}`, {
        task: event.text,
        verify: event.runs?.map(describeRun),
        evidence: event.proof?.evidence,
        reason: event.reason ?? event.proof?.reason,
        ...attemptValues(event.attempt),
      });
    case "attempt":
      return described("failed attempt", attemptValues(event.attempt));
    case "dep":
      return described(
        `dep ${event.action}: ${event.task} ${event.type === "blocks" ? "waits for" : "discovered from"} ${event.other}`,
      );
    case "gate":
      return described("gate approved", { gate: event.text });
    case "note":
      return described("note", { [event.as]: event.text, file: event.path });
    case "feature":
      return described(`feature added: ${event.spec}`);
    case "repair":
      return described(event.inferred ? "repaired, with the state inferred from the documents" : "repaired", {
        files: event.files.join(", "),
      });
    case "step":
      return described(`step ${event.step}: ${event.state ?? "started"}`, {
        command: event.command && commandLine(event.command),
        reason: event.reason,
        "exit code": event.exit_code?.toString(),
      });
    default:
      return described(`${(event as JournalEvent).event} (from a newer version)`);
  }
}

function describeEdit({ source, meta = {}, handoff, marks = [], batch }: EditEvent): EventDescription {
  const tasks = (test: (mark: (typeof marks)[number]) => boolean): string =>
    someOf(marks.filter(test).map(({ task }) => task));
  const added = marks.filter(({ from }) => from === null).length;
  return described(source ? `state taken from ${source}` : "edited by hand", {
    ...Object.fromEntries(Object.entries(meta).map(([key, value]) => [key, String(value)])),
    ...handoff?.sections,
    added: added > 0 ? plural(added, "task") : undefined,
    ticked: tasks(({ from, to }) => from !== null && to === "x"),
    unticked: tasks(({ from, to }) => from === "x" && to !== null),
    removed: tasks(({ to }) => to === null),
    batch: batch === null ? "none" : batch,
  });
}
