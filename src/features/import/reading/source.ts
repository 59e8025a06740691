import type { EventDraft } from "../../../spec/journal/order.js";
import type { Phase } from "../../../spec/schema/shapes.js";
import type { Linkable } from "../../../store/links/pointer.js";

/** A folder that another tool keeps. Paths are absolute. */
export interface SourceFolder {
  dir: string;
  /** The project that the folder belongs to. */
  project: string;
  archived: boolean;
  /** Its documents are to stay where they are. */
  isLinked?: boolean;
}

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
  /** For a spec that can be linked: where the other tool has each document, or will write it. */
  links?: Partial<Record<Linkable, string>>;
  /** For a single plan: how its tasks were found. Null where there are none. */
  foundBy?: string | null;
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
