import { clip, escapeRegExp, foldCase, unique, wordSet } from "../../../base/text/text.js";
import type { Task } from "../../../spec/schema/shapes.js";
import type { Commit } from "../../../system/git/history.js";

/** What git knows of the work since a spec began. */
export interface GitHistory {
  commits: readonly Commit[];
  mergedBranches: readonly string[];
  /** True for a file or folder that exists, with nothing uncommitted in it. */
  isCommitted(path: string): boolean;
}

export interface Sign {
  kind: "files" | "id" | "words" | "branch";
  message: string;
}

const COMMON_WORDS = wordSet("the and for with from into that this all its add new use task");
/** The share of a task's words that a subject must have. */
const ENOUGH_WORDS = 0.75;

function stemsOf(text: string): string[] {
  const words = foldCase(text).match(/[\p{L}\p{N}]{3,}/gu) ?? [];
  return unique(
    words.filter((word) => !COMMON_WORDS.has(word)).map((word) => word.replace(/(?<=...)(ing|ed|es|e|s)$/, "")),
  );
}

/** Builds a search for signs that a task was done without being ticked. */
export function signFinder({ commits, mergedBranches, isCommitted }: GitHistory): (task: Task) => Sign[] {
  const indexed = commits.map((commit) => {
    const subject = commit.message.split("\n")[0] ?? "";
    return { ...commit, shown: `${commit.id} ${clip(subject, 80)}`, words: new Set(stemsOf(subject)) };
  });
  return (task) => {
    const id = escapeRegExp(task.id);
    const end = "(?![\\w-]|\\.\\d)";
    // A bare number in a message is seldom a task.
    const mention = new RegExp(/^\d/.test(task.id) ? `\\btask\\s+#?${id}${end}` : `(?<![\\w./-])${id}${end}`, "i");
    const branch = new RegExp(`(?<![\\w-])task/${id}(?!\\w|\\.\\d)`, "i");
    const words = stemsOf(task.text);

    const touching = task.files.map(
      (path) =>
        isCommitted(path) &&
        indexed.find(({ files }) =>
          files.some((file) => file === path || file.startsWith(`${path.replace(/\/$/, "")}/`)),
        ),
    );
    const merge = indexed.find(({ shown }) => /^\w+ Merge/.test(shown) && branch.test(shown.split(" into ")[0] ?? ""));
    const merged = mergedBranches.find((name) => branch.test(name));
    const naming = indexed.find(({ message }) => mention.test(message));
    const similar =
      words.length < 2
        ? undefined
        : indexed.find(
            (commit) => words.filter((word) => commit.words.has(word)).length >= words.length * ENOUGH_WORDS,
          );

    const signs: Sign[] = [];
    if (touching[0] && touching.every(Boolean))
      signs.push({ kind: "files", message: `${task.files.join(", ")} committed, as in ${touching[0].shown}` });
    if (merge || merged)
      signs.push({
        kind: "branch",
        message: `the branch ${merged ?? `task/${task.id}`} was merged${merge ? ` in ${merge.id}` : ""}`,
      });
    if (naming) signs.push({ kind: "id", message: `a commit names it: ${naming.shown}` });
    if (similar && similar !== naming)
      signs.push({ kind: "words", message: `a commit has its words: ${similar.shown}` });
    return signs;
  };
}
