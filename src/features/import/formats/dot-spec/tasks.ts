import { join } from "node:path";
import { bareLines } from "../../../../base/text/lines.js";
import { clip, foldCase, unique } from "../../../../base/text/text.js";
import { readTime } from "../../../../base/text/time.js";
import type { EventDraft } from "../../../../spec/journal/order.js";
import { readBox, readLabel } from "../../../../spec/tasks/syntax.js";
import { entriesOf, pathIn, sectionOf } from "../../reading/documents.js";
import type { Reader } from "../../reading/reader.js";
import { type ListedBatch, type ListedTask, taskEvent } from "../../reading/task-list.js";
import { type Item, keyOf, stateOf } from "./files.js";

/** The tasks of one epic, among all those of the project. */
export class EpicTasks {
  readonly #ids = new Map<Item, string>();

  constructor(
    private readonly reader: Reader,
    private readonly dir: string,
    private readonly own: readonly Item[],
    private readonly all: ReadonlyMap<string, Item>,
  ) {
    const taken = new Set(own.map(({ id }) => foldCase(id)));
    let number = 0;
    for (const task of own) {
      // tasks.md takes a word for an id only when it ends in a number.
      let id = task.id;
      if (readLabel(id).label !== id) {
        do id = `T${++number}`;
        while (taken.has(foldCase(id)));
      }
      this.#ids.set(task, id);
    }
  }

  /** A task can wait only for one of its own spec, so one that waits for another epic's goes behind a gate. */
  batch(): ListedBatch {
    const free = this.own.filter((task) => this.#awaitedElsewhere(task).length === 0);
    const entries: ListedBatch["entries"] = [];
    const held = new Set(this.own.filter((task) => !free.includes(task)));
    // Whatever waits for a held task is held too, or the gate would wait for it in turn.
    for (const task of held) for (const other of free) if (this.#blockersOf(other).includes(task)) held.add(other);
    entries.push(...this.own.filter((task) => !held.has(task)).map((task) => this.#listed(task)));
    const gated = new Set<Item>();
    for (const task of held) {
      for (const other of this.#awaitedElsewhere(task).filter((each) => !gated.has(each))) {
        gated.add(other);
        entries.push({ gate: `${other.id} (${other.title}), of another epic, is done` });
        this.#lose(task, `it waits for ${other.id} of another epic, which became a gate in tasks.md`);
      }
      entries.push(this.#listed(task));
    }
    return { id: "B1", entries };
  }

  /** The lines of PROGRESS.md that start or finish one of these tasks. Most give a time of day, but no date. */
  history(progress: string): EventDraft[] {
    let day: string | undefined;
    return bareLines(progress).flatMap((line) => {
      day = /^[-#*[\s]*(\d{4}-\d\d-\d\d)/.exec(line)?.[1] ?? day;
      const [, verb, reference = ""] = /\b(START|DONE)\s+(\S+)/.exec(line) ?? [];
      const task = this.all.get(keyOf(reference.replace(/[:,.]$/, "")));
      const id = task && this.#ids.get(task);
      if (!id) return [];
      const time = /(?<!\d)\d\d?:\d\d(?::\d\d)?(?:Z|[+-]\d\d:?\d\d)?/.exec(line)?.[0] ?? "00:00";
      const at = (day && readTime(`${day} ${time}`)) || undefined;
      const event = taskEvent(verb === "DONE" ? "done" : "start", id, clip(task.title, 2000), at);
      return { ...event, reason: `PROGRESS.md: ${clip(line.trim(), 2000)}` } as EventDraft;
    });
  }

  #blockersOf(task: Item): Item[] {
    return task.list("blocked-by").flatMap((reference) => this.all.get(keyOf(reference)) ?? []);
  }

  #awaitedElsewhere(task: Item): Item[] {
    const isOwed = (item: Item): boolean => stateOf(item) !== "done" && stateOf(item) !== "dropped";
    return isOwed(task) ? this.#blockersOf(task).filter((other) => !this.#ids.has(other) && isOwed(other)) : [];
  }

  #listed(task: Item): ListedTask {
    const id = this.#ids.get(task) ?? task.id;
    const state = stateOf(task);
    if (!state) this.#lose(task, `its status "${task.value("status")}" is unknown, so the task is open`);
    const criteria = entriesOf(sectionOf(task.body, /^(?:acceptance|done when|definition of done)/i));
    const files = [...task.list("files"), ...entriesOf(sectionOf(task.body, /^files\b/i))];
    return {
      id,
      text: id === task.id ? task.title : `${task.title} (${task.id})`,
      mark: state === "done" ? "x" : state === "started" ? "-" : " ",
      details: task.file,
      fields: {
        done_definition: criteria.map((entry) => readBox(entry)?.rest ?? entry).join("; "),
        evidence: task.value("done-summary"),
        files: unique(files.flatMap((entry) => pathIn(entry) ?? [])).join(", "),
        blocked_by: this.#references(task, "blocked-by"),
        discovered_from: this.#references(task, "discovered-from"),
        priority: task.value("priority").replace(/^normal$/i, ""),
        dropped: state === "dropped" ? task.value("status") : "",
      },
    };
  }

  #references(task: Item, key: string): string {
    const ids = task.list(key).flatMap((reference) => {
      const other = this.all.get(keyOf(reference));
      if (!other) this.#lose(task, `its ${key} names ${reference}, which is not a task`);
      else if (!this.#ids.has(other) && key !== "blocked-by")
        this.#lose(task, `its ${key} names ${reference} of another epic, which tasks.md can't refer to`);
      return (other && this.#ids.get(other)) ?? [];
    });
    return ids.join(", ");
  }

  #lose(task: Item, reason: string): void {
    this.reader.lose(join(this.dir, task.file), reason);
  }
}
