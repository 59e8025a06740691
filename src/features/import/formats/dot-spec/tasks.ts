import { join } from "node:path";
import { bareLines } from "../../../../base/text/lines.js";
import { clip, foldCase } from "../../../../base/text/text.js";
import { readTime } from "../../../../base/text/time.js";
import type { EventDraft } from "../../../../spec/journal/order.js";
import { entriesOf, pathIn, sectionOf } from "../../reading/documents.js";
import type { Reader } from "../../reading/reader.js";
import { criteriaIn, type Item } from "../../reading/task-files.js";
import { taskEvent } from "../../reading/task-list.js";
import type { TrackedList } from "../../reading/tracked-list.js";
import { stateOf, type TrackedTask, tasksNamed } from "../../reading/tracked-task.js";

/** The form in which ids are compared: a reference may leave out `EPIC-` or `TASK-`. */
export function keyOf(id: string): string {
  return foldCase(id).replace(/^(?:epic|task|req)-/, "");
}

/** All the tasks of a project, whichever epic they belong to. */
export class ProjectTasks {
  readonly #byItem: Map<Item, TrackedTask>;
  readonly #byKey: Map<string, TrackedTask>;

  constructor(reader: Reader, dir: string, items: readonly Item[]) {
    this.#byItem = new Map(items.map((item) => [item, taskOf(dir, item)]));
    this.#byKey = new Map([...this.#byItem.values()].map((task) => [keyOf(task.id), task]));
    for (const [item, task] of this.#byItem) {
      const named = (key: string): TrackedTask[] =>
        tasksNamed(reader, task, item.list(key), (reference) => this.#byKey.get(keyOf(reference)));
      task.blockers = named("blocked-by");
      task.discoveredFrom = named("discovered-from");
    }
  }

  of(items: readonly Item[]): TrackedTask[] {
    return items.flatMap((item) => this.#byItem.get(item) ?? []);
  }

  /** The lines of PROGRESS.md that start or finish a task of the list. Most give a time of day, but no date. */
  history(progress: string, list: TrackedList): EventDraft[] {
    let day: string | undefined;
    return bareLines(progress).flatMap((line) => {
      day = /^[-#*[\s]*(\d{4}-\d\d-\d\d)/.exec(line)?.[1] ?? day;
      const [, verb, reference = ""] = /\b(START|DONE)\s+(\S+)/.exec(line) ?? [];
      const task = this.#byKey.get(keyOf(reference.replace(/[:,.]$/, "")));
      const id = task && list.idOf(task);
      if (!id) return [];
      const time = /(?<!\d)\d\d?:\d\d(?::\d\d)?(?:Z|[+-]\d\d:?\d\d)?/.exec(line)?.[0] ?? "00:00";
      const at = (day && readTime(`${day} ${time}`)) || undefined;
      const event = taskEvent(verb === "DONE" ? "done" : "start", id, clip(task.title, 2000), at);
      return { ...event, reason: `PROGRESS.md: ${clip(line.trim(), 2000)}` } as EventDraft;
    });
  }
}

function taskOf(dir: string, { id, title, file, body, value, list }: Item): TrackedTask {
  return {
    id,
    label: id,
    title,
    source: join(dir, file),
    status: value("status"),
    state: stateOf(value("status")),
    priority: value("priority"),
    blockers: [],
    discoveredFrom: [],
    criteria: criteriaIn(sectionOf(body, /^(?:acceptance|done when|definition of done)/i)),
    evidence: value("done-summary"),
    files: [...list("files"), ...entriesOf(sectionOf(body, /^files\b/i))].flatMap((entry) => pathIn(entry) ?? []),
    details: { path: file },
  };
}
