import type { FileFinding } from "../../base/errors/finding.js";
import type { Block, MarkupFinding } from "../../base/markdown/outline.js";
import type { UnrunProof } from "../proof/unrun.js";
import type { ParsedTasks, Task } from "../schema/shapes.js";
import type { Answerer, Question } from "./reading/questions.js";
import type { Field } from "./syntax.js";

/** `line` is 0-based. */
export type PlacedField = Field & { block: Block; line: number };

/** Where a task stands in its file. */
export interface Placement {
  block: Block;
  parent: Task | undefined;
  /** Its child bullets that are fields. */
  fields: PlacedField[];
  /** The items of a list under a field, and fields that lack their bullet or stand too deep. */
  strays: PlacedField[];
  /** The other lines under it, in which a clause may say what it waits for. */
  details: (Pick<Block, "text" | "line" | "textEnd"> & { isField: boolean })[];
}

/** tasks.md, with what an edit needs to find its place. */
export interface TasksDocument extends ParsedTasks {
  text: string;
  placements: Map<Task, Placement>;
  headings: Block[];
  /** The boxes under `Completed Batches`. */
  batchBoxes: { name: string; mark: string; block: Block }[];
  markupFindings: MarkupFinding[];
  /** What looks like a field, a dependency, a gate or a batch heading, and is not obeyed. */
  unread: FileFinding[];
  /** Lines outside any task that say which tasks wait for which. */
  statements: { block: Block; waiting: Task[] }[];
  /** What this reading asked of the journal, and who answered. */
  questions: Question[];
  knows: Answerer;
  /** The lines that look like a task's proof, and are never run. */
  unrun: Map<Task, UnrunProof[]>;
  /** Paragraphs that belong to no task, and hold no gate. */
  remarks: string[];
}
