import type { EventDraft } from "../../../spec/journal/order.js";
import type { Phase } from "../../../spec/schema/shapes.js";

/** A folder that another tool keeps. Paths are absolute. */
export interface SourceFolder {
  dir: string;
  /** The project that the folder belongs to. */
  project: string;
  archived: boolean;
}

/** OpenSpec puts the day before a change's name when it archives it. */
export const ARCHIVE_DATE = /^(\d{4}-\d\d-\d\d)-/;

export interface Skipped {
  source: string;
  reason: string;
}

/** Where the other tool's last session stopped. */
export interface Stop {
  at?: string;
  completed?: string[];
  blockers?: string[];
  decisions?: string[];
  /** Key files, from the project. */
  files?: string[];
}

/** One spec as an importer understands it, before it has an id of ours. */
export interface ForeignSpec {
  /** Its file or folder, which is how a second run knows it. It need not exist. */
  path: string;
  /** The id that it would like. */
  name: string;
  title?: string;
  /** By path in our folder. */
  documents: Map<string, Buffer>;
  /** As recorded. Without it, the documents show the phase. */
  phase?: Phase;
  nextAction?: string;
  stop?: Stop;
  history?: EventDraft[];
  /** For `Notes For Next Session`. */
  notes?: string[];
  archivedAt?: string;
  /** The importer made the gates, so work beyond one does not show that it was passed. */
  hasNewGates?: boolean;
  parent?: ForeignSpec;
  features?: ForeignSpec[];
  after?: ForeignSpec[];
}
