import { MAX_DOCUMENT_BYTES } from "../../../base/errors/limits.js";
import { clip, foldCase, groupBy, unique } from "../../../base/text/text.js";
import { emptyState } from "../../../spec/journal/state.js";
import { checkTasks } from "../../../spec/tasks/findings.js";
import { readTasks } from "../../../spec/tasks/read.js";
import { readLabel } from "../../../spec/tasks/syntax.js";
import type { Documents } from "./documents.js";
import type { Reader } from "./reader.js";
import { type Stage, stagesOf } from "./task-gates.js";
import { type ListedBatch, type ListedTask, writeTaskList } from "./task-list.js";
import { isSettled, lineageOf, loseFrom, stateOf, type TrackedTask } from "./tracked-task.js";

const MAX_DESCRIPTION_BYTES = 600;

/** The tasks that become one spec. Their parents and blockers may lie outside it. */
export class TrackedList {
  readonly #ids = new Map<TrackedTask, string>();
  readonly #children: Map<TrackedTask | undefined, TrackedTask[]>;
  readonly #stages: Stage[];

  constructor(
    private readonly reader: Reader,
    private readonly own: readonly TrackedTask[],
  ) {
    const taken = new Set(own.map(({ label = "" }) => foldCase(label)));
    let number = 0;
    for (const task of own) {
      // tasks.md takes only some words for an id.
      let id = task.label ?? "";
      if (readLabel(id).label !== id) {
        do id = `T${++number}`;
        while (taken.has(foldCase(id)));
      }
      this.#ids.set(task, id);
    }
    this.#children = groupBy(own, ({ parent }) => parent);
    this.#stages = stagesOf(
      own,
      (task) => this.#gatesOf(task),
      (task) => this.#awaitedBy(task),
    );
  }

  idOf(task: TrackedTask): string | undefined {
    return this.#ids.get(task);
  }

  /** tasks.md, and a page for each task that has no file of its own. `source` is named in warnings about the whole. */
  documents(title: string, source: string): Documents {
    const [free = [], ...held] = this.#stages.map(({ gate, tasks }) => [
      ...(gate ? [{ gate }] : []),
      ...this.#tree(tasks),
    ]);
    // What is held has its own batch, or a task added later would land behind the gates.
    const batches = [free, held.flat()].filter((entries) => entries.length > 0);
    const list = writeTaskList(
      title,
      batches.map((entries, index) => ({ id: `B${index + 1}`, entries })),
    );
    if (list.length > MAX_DOCUMENT_BYTES) throw new Error(`its ${this.own.length} tasks are too many for one tasks.md`);
    this.#reportLosses(list.toString(), batches.flat(), source);
    const documents: Documents = new Map([["tasks.md", list]]);
    for (const task of this.own)
      if ("text" in task.details) documents.set(this.#detailsPath(task), Buffer.from(task.details.text));
    return documents;
  }

  /** The queue offers a started task first, but not the subtasks of one. Those are where the work stopped. */
  nextAction(): string | undefined {
    const ready = this.#ready();
    if (ready.some(({ state }) => state === "started")) return undefined;
    const task = ready.find(({ parent }) => parent?.state === "started" && this.#ids.has(parent));
    return task && `Carry on with ${this.#ids.get(task)} ${task.title}`;
  }

  hasReadyWork(): boolean {
    return this.#ready().length > 0;
  }

  #ready(): TrackedTask[] {
    const isReady = (task: TrackedTask): boolean => this.#awaitedBy(task).every((other) => isDeferredPart(other, task));
    return (this.#stages[0]?.tasks ?? []).filter((task) => !isSettled(task) && !isDeferred(task) && isReady(task));
  }

  /** The unfinished tasks of this spec that come first. */
  #awaitedBy(task: TrackedTask): TrackedTask[] {
    if (isSettled(task)) return [];
    return [...lineageOf(task).flatMap(blockersOf), ...(this.#children.get(task) ?? [])].filter(
      (other) => this.#ids.has(other) && !isSettled(other),
    );
  }

  /** A task can wait only for one of its own spec. Whatever else it waits for, a person must confirm. */
  #gatesOf(task: TrackedTask): string[] {
    if (isSettled(task)) return [];
    return lineageOf(task).flatMap((each) => this.#conditionsOf(each));
  }

  #conditionsOf(task: TrackedTask): string[] {
    if (isSettled(task)) return [];
    const owed = blockersOf(task).filter((other) => !isSettled(other));
    const { id, title, state, conditions = [] } = task;
    const isUnexplained = state === "blocked" && owed.length + conditions.length === 0;
    return [
      ...owed.flatMap((other) => (this.#ids.has(other) ? [] : `${other.id} of another epic (${other.title}) is done`)),
      ...conditions,
      ...(isUnexplained ? [`${this.#ids.get(task) ?? id} (${title}) is no longer blocked`] : []),
    ];
  }

  /** One stage's tasks, each under its parent where that is in the stage too. */
  #tree(tasks: readonly TrackedTask[]): ListedTask[] {
    const here = new Set(tasks);
    const isNested = ({ parent }: TrackedTask): boolean => parent !== undefined && here.has(parent);
    const below = (task: TrackedTask, depth: number): ListedTask[] => [
      this.#listed(task, depth),
      ...(this.#children.get(task) ?? []).flatMap((child) => (here.has(child) ? below(child, depth + 1) : [])),
    ];
    return tasks.flatMap((task) => (isNested(task) ? [] : below(task, 0)));
  }

  #listed(task: TrackedTask, depth: number): ListedTask {
    const { state, status, title } = task;
    const id = this.#ids.get(task) ?? task.id;
    const lineage = lineageOf(task);
    const idsOf = (tasks: TrackedTask[]): string =>
      unique(tasks.flatMap((each) => this.#ids.get(each) ?? [])).join(", ");
    const optional = isDeferred(task);
    return {
      id,
      text: id === task.label ? title : `${title} (${task.id})`,
      mark: state === "done" ? "x" : state === "started" && !optional ? "-" : " ",
      optional,
      depth,
      fields: {
        done_definition: task.criteria,
        evidence: task.evidence,
        files: unique(task.files ?? []).join(", "),
        // A subtask gets its parents' blockers by standing under them.
        blocked_by: idsOf((depth > 0 ? [task] : lineage).flatMap(blockersOf)),
        discovered_from: idsOf(task.discoveredFrom),
        priority: lineage.find(({ priority }) => priority)?.priority.replace(/^(?:normal|medium|p2)$/i, ""),
        dropped: state === "dropped" ? status : "",
      },
      remarks: isSettled(task)
        ? {}
        : {
            status: stateOf(status) === "open" || /^in.?progress$/i.test(status) ? "" : status,
            description: clip(task.description ?? "", MAX_DESCRIPTION_BYTES),
          },
      details: this.#detailsPath(task),
    };
  }

  #detailsPath(task: TrackedTask): string {
    return "path" in task.details ? task.details.path : `tasks/${this.#ids.get(task)}.md`;
  }

  #reportLosses(text: string, entries: ListedBatch["entries"], source: string): void {
    for (const task of unique(this.own.flatMap(lineageOf))) {
      const lose = (reason: string): void => loseFrom(this.reader, task, reason);
      if (!task.state) lose(`has the unknown status "${task.status}", so it is open`);
      for (const gate of this.#conditionsOf(task)) lose(`waits behind a gate in tasks.md, until ${gate}`);
      for (const other of isSettled(task) ? [] : task.blockers.filter((each) => lineageOf(task).includes(each)))
        lose(
          `can't wait for ${other === task ? "itself" : `${other.id}, of which it is part`}, so that link is left out`,
        );
      for (const other of task.discoveredFrom.filter((each) => !this.#ids.has(each)))
        lose(`was discovered from ${other.id} of another epic, which tasks.md can't refer to`);
    }
    // Reading the list back shows what it will be taken to mean.
    const document = readTasks(text);
    for (const { rule, message } of checkTasks(document, emptyState()))
      if (rule === "dependency_cycle" || rule === "duplicate_id") this.reader.lose(source, message);
    for (const [index, { id, fields }] of entries.filter((entry) => "id" in entry).entries()) {
      if (fields?.priority && document.tasks[index]?.priority === "normal")
        this.reader.lose(source, `${id} has the unknown priority "${fields.priority}", so it is normal`);
    }
  }
}

/** Without its own subtasks, which it waits for anyway, or its parents, which wait for it. */
function blockersOf(task: TrackedTask): TrackedTask[] {
  return task.blockers.filter((other) => !lineageOf(task).includes(other) && !lineageOf(other).includes(task));
}

function isDeferred(task: TrackedTask): boolean {
  return !isSettled(task) && lineageOf(task).some(({ state }) => state === "deferred");
}

function isDeferredPart(task: TrackedTask, whole: TrackedTask): boolean {
  return task.parent === whole && isDeferred(task);
}
