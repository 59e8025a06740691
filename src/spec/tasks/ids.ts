import { fingerprint, unique, withoutFormatting } from "../../base/text/text.js";
import type { Task } from "../schema/shapes.js";
import { DEPENDS_ON, readLabel } from "./syntax.js";
import { taskIndex } from "./tasks.js";

/** Gives each task an id of its own: tasks that would share `T1` become `T1@1` and `T1@2`. */
export function assignIds(tasks: readonly Task[]): void {
  const counts = new Map<string, number>();
  for (const task of tasks) {
    task.id = task.label ?? `t-${fingerprint(withoutFormatting(task.text)).slice(0, 6)}`;
    const key = task.id.toLowerCase();
    counts.set(key, (counts.get(key) ?? 0) + 1);
  }
  if (counts.size === tasks.length) return;
  const seen = new Map<string, number>();
  for (const task of tasks) {
    const key = task.id.toLowerCase();
    if (counts.get(key) === 1) continue;
    seen.set(key, (seen.get(key) ?? 0) + 1);
    task.id += `@${seen.get(key)}`;
  }
}

const RANGE_SIGN = /\s*(?:–|—|\.\.|\s(?:-|to|through)\s)\s*/gi;

/** Turns the references in `blocked_by` and in `(depends on …)` into ids. A field's unknown ones stay as written. */
export function resolveReferences(tasks: readonly Task[]): void {
  const referring = tasks.filter((task) => task.blocked_by.length > 0 || /depends on/i.test(task.text));
  if (referring.length === 0) return;
  const named = taskIndex(tasks);
  const position = new Map(tasks.map((task, index) => [task, index]));

  const resolve = (word: string): Task[] => {
    const exact = named(word);
    if (exact.length > 0) return exact;
    for (const { index } of word.matchAll(/[–-]/g)) {
      const [first, last] = [named(word.slice(0, index))[0], named(word.slice(index + 1))[0]];
      if (first && last) return tasks.slice(position.get(first), (position.get(last) ?? 0) + 1);
    }
    return [];
  };
  const words = (text: string): string[] =>
    text
      .replace(/\s+/g, " ")
      .replace(RANGE_SIGN, "–")
      .split(/[\s,;&+*`/]+/)
      .filter(Boolean);

  for (const task of referring) {
    const fromFields = task.blocked_by.flatMap((entry) => {
      const ids = words(entry).flatMap((word) => {
        const found = resolve(word).map(({ id }) => id);
        return found.length > 0 || readLabel(word).label === null ? found : [word];
      });
      return ids.length > 0 ? ids : [entry];
    });
    const fromText = [...task.text.matchAll(DEPENDS_ON)].flatMap(([, list = ""]) =>
      // In "Phase 2" or "User Story 1" the number is not a task's.
      words(list.replace(/\b(?:phase|story|step|batch|requirement)s?\s+[\d.]+/gi, "")).flatMap(resolve),
    );
    task.blocked_by = unique([...fromFields, ...fromText.filter((other) => other !== task).map(({ id }) => id)]);
  }
}
