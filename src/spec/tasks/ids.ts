import { fingerprint, firstPlainForm, withBareUrls } from "../../base/text/text.js";
import type { Task } from "../schema/shapes.js";

export function idFromWords(text: string, withBrackets = false): string {
  return `t-${fingerprint(firstPlainForm(withBrackets ? text : withBareUrls(text))).slice(0, 6)}`;
}

/** Makes each id and each alias a task's own: tasks that would share `T1` become `T1@1` and `T1@2`. */
export function numberNamesakes(tasks: readonly Task[]): void {
  for (const name of ["id", "alias"] as const) {
    const counts = new Map<string | undefined, number>();
    for (const task of tasks) {
      const key = task[name]?.toLowerCase();
      if (key) counts.set(key, (counts.get(key) ?? 0) + 1);
    }
    if (counts.size === tasks.length) continue;
    const seen = new Map<string | undefined, number>();
    for (const task of tasks) {
      const key = task[name]?.toLowerCase();
      if ((counts.get(key) ?? 1) === 1) continue;
      seen.set(key, (seen.get(key) ?? 0) + 1);
      task[name] += `@${seen.get(key)}`;
    }
  }
}
