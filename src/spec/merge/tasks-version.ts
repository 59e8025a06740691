import { type Block, outline } from "../../base/markdown/outline.js";
import { ITEM, type Unit, unitsOf } from "../../base/merge/units.js";
import { splitLines, trimBlankEnd } from "../../base/text/lines.js";
import type { Task } from "../schema/shapes.js";
import type { Placement, TasksDocument } from "../tasks/document.js";
import { idOrder } from "../tasks/syntax.js";
import { taskIndex } from "../tasks/tasks.js";
import { withLabels } from "./renumber.js";
import type { Entry } from "./task-entries.js";
import type { TaskLines } from "./task-fields.js";

const GATE_RANK = ITEM - 1;

/** One version of the file, with the ids that the merge gives its tasks. */
export class Version {
  readonly lines = new Map<Entry, TaskLines>();
  private readonly document: TasksDocument;
  private readonly all: string[];
  private readonly starts = new Map<number, Entry>();

  constructor(asWritten: TasksDocument, entryOf: ReadonlyMap<Task, Entry>, labels: ReadonlyMap<Entry, string>) {
    const changed = new Map<Task, string>();
    for (const [task, entry] of entryOf) {
      const label = labels.get(entry);
      if (label && task.label && label !== task.label) changed.set(task, label);
    }
    const named = taskIndex(changed.size > 0 ? asWritten.tasks : []);
    this.document = withLabels(asWritten, changed, (_, reference) => changed.get(named(reference)[0] as Task));
    this.all = splitLines(this.document.text);

    const { tasks, placements, headings, gates } = this.document;
    const blocks = tasks.map((task) => (placements.get(task) as Placement).block);
    const stops = new Set([
      ...blocks.map(({ start }) => start),
      ...headings.map(({ start }) => start),
      ...gates.map(({ line }) => line - 1),
    ]);
    tasks.forEach((task, index) => {
      const [{ start, textEnd, end, kind }, entry] = [
        blocks[index] as Block,
        entryOf.get(asWritten.tasks[index] as Task) as Entry,
      ];
      let stop = start + 1;
      while (stop < (kind === "heading" ? this.all.length : end) && !stops.has(stop)) stop++;
      stop = trimBlankEnd(this.all, start, stop);
      this.lines.set(entry, { task, lines: this.all.slice(start, stop), head: Math.min(textEnd, stop) - start });
      this.starts.set(start, entry);
    });
  }

  /** Its tasks have the given texts, and those without one are left out. */
  units(texts: ReadonlyMap<Entry, string>): Unit[] {
    const { text, gates, current_batch, batchBoxes } = this.document;
    const ends = [...this.starts].map(
      ([start, entry]) => [start, start + (this.lines.get(entry)?.lines.length ?? 1)] as const,
    );
    const gateLines = new Set(gates.map(({ line }) => line - 1));
    const boxes = new Map(batchBoxes.map(({ name, block }) => [block.line, name]));
    const units = unitsOf(this.all, new Map([...outline(text).fences, ...ends]), (unit, line) => {
      const entry = this.starts.get(line);
      const task = entry && this.lines.get(entry)?.task;
      if (entry && task) {
        // Kiro writes `1.1` flush left under `1.`.
        const rank = (unit.rank ?? ITEM) + (unit.rank === ITEM && task.parent !== null ? 0.5 : 0);
        return {
          ...unit,
          key: entry.key,
          text: texts.get(entry) ?? "",
          rank,
          order: idOrder(task.label ?? task.text),
          isIndependent: true,
        };
      }
      // The journal says which batch is current, and which are completed.
      if (line + 1 === current_batch?.line) return { ...unit, key: "\0batch" };
      if (boxes.has(line)) return { ...unit, key: `\0box ${boxes.get(line)}`, isIndependent: true };
      return gateLines.has(line) ? { ...unit, rank: GATE_RANK } : unit;
    });
    return units.filter((unit) => unit.text !== "" || !unit.isIndependent);
  }
}
