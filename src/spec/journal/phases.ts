import type { JournalEvent, Phase } from "../schema/shapes.js";

export interface PhaseRecord {
  phase: Phase;
  began_at: string;
  failed_at?: string;
  ended_at?: string;
  grade?: string;
}

/** Adds to the history of phases what an event did. `phase` is the one that holds after it. */
export function trackPhase(phases: PhaseRecord[], phase: Phase, event: JournalEvent): void {
  const running = phases.at(-1);
  // A grade or a failure judges the work just done, which belongs to the phase that it closes.
  if (running && (event.event === "checkpoint" || event.event === "status")) {
    if (event.grade) running.grade = event.grade;
    if (event.event === "checkpoint" && event.type === "failed" && running.phase === phase)
      running.failed_at = event.at;
  }
  if (running?.phase === phase) return;
  if (running) running.ended_at = event.at;
  const failed = event.event === "checkpoint" && event.type === "failed";
  phases.push({ phase, began_at: event.at, ...(failed && { failed_at: event.at }) });
}

/** `design: began …, ended …, grade A` */
export function describePhase({ phase, began_at, failed_at, ended_at, grade }: PhaseRecord): string {
  const facts = [
    `began ${began_at}`,
    failed_at && `failed ${failed_at}`,
    ended_at && `ended ${ended_at}`,
    grade && `grade ${grade}`,
  ];
  return `${phase}: ${facts.filter(Boolean).join(", ")}`;
}
