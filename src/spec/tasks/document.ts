import type { Block, MarkupFinding } from "../../base/markdown/outline.js";
import type { UnrunProof } from "../proof/unrun.js";
import type { ParsedTasks, Task } from "../schema/shapes.js";
import type { Field } from "./syntax.js";

/** Where a task stands in its file. */
export interface Placement {
  block: Block;
  parent: Task | undefined;
  fields: (Field & { block: Block })[];
}

/** tasks.md, with what an edit needs to find its place. */
export interface TasksDocument extends ParsedTasks {
  text: string;
  placements: Map<Task, Placement>;
  headings: Block[];
  /** The boxes under `Completed Batches`. */
  batchBoxes: { name: string; mark: string; block: Block }[];
  markupFindings: MarkupFinding[];
  /** The lines that look like a task's proof, and are never run. */
  unrun: Map<Task, UnrunProof[]>;
  /** Paragraphs that belong to no task, and hold no gate. */
  remarks: string[];
}
