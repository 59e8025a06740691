import { posix } from "node:path";
import { type Passage, passagesOf } from "../../../base/markdown/passages.js";
import { maskKeepingLines } from "../../../base/masking/credentials.js";
import { bareLines, trimmedLines } from "../../../base/text/lines.js";
import { clip, fingerprint, groupBy, someOf, withoutFormatting } from "../../../base/text/text.js";
import { detailsReader, keysCitedBy } from "../../../spec/requirements/cited.js";
import { statementsOf } from "../../../spec/requirements/statements.js";
import { ancestorsOf, type Requirements, requirementsIn } from "../../../spec/requirements/traces.js";
import type { ResumeFinding } from "../../../spec/schema/shapes.js";
import type { TasksDocument } from "../../../spec/tasks/document.js";
import { isDone } from "../../../spec/tasks/tasks.js";
import { documentPath } from "../../../store/links/documents.js";
import { DESIGN_DOCUMENTS } from "../../../store/read/design-documents.js";
import { planOf } from "../../../store/read/next-step.js";
import { type PartialSpec, proseOf } from "../../../store/read/read-spec.js";
import { baselineOf } from "../../../store/snapshot/baseline.js";
import { earlierText } from "../../../store/snapshot/earlier-documents.js";
import type { Workspace } from "../../../store/workspace/workspace.js";

interface Line {
  text: string;
  /** 1-based. */
  line: number;
}

/** Lines that are gone from one place in a document, and those that stand there now. */
interface Hunk {
  removed: Line[];
  added: Line[];
}

/** No brief has room for more. */
const MOST_HUNKS = 60;
/** Of a longer line only the start is compared word by word. */
const LONGEST_LINE = 8000;

export interface DocumentEdits {
  /** The lines of requirements.md and design.md that were changed. */
  lines: string[];
  /** The finished tasks that cite one of them. */
  outdated: string[];
}

export function documentEditsOf(
  workspace: Workspace,
  spec: PartialSpec,
  findings: readonly ResumeFinding[],
): DocumentEdits {
  const outdated = new Set<string>();
  const edited = DESIGN_DOCUMENTS.filter((name) =>
    findings.some(({ code, path }) => code === "document_changed" && path === documentPath(workspace, spec, name)),
  );
  const snapshot = edited.length > 0 && baselineOf(spec)?.documents;
  const lines = edited.flatMap((name) => {
    const [before, after] = [
      snapshot ? earlierText(workspace, spec, name, snapshot) : undefined,
      proseOf(workspace, spec, name),
    ];
    const path = documentPath(workspace, spec, name);
    if (before === undefined || after === "")
      return `${path} was edited, and the lines can't be shown here: read it again`;
    const hunks = hunksBetween(...withoutSharedPassages(masked(before), masked(after)));
    if (hunks.length === 0) return `${path} was edited, but only in its layout, the order of its lines, or a secret`;
    const citers =
      name === "requirements.md" ? citersOf(planOf(spec).tasks, before, after, outdated) : (): string => "";
    const shown = hunks
      .slice(0, MOST_HUNKS)
      .flatMap((hunk) => hunkLines(posix.basename(path), hunk, citers))
      .map((line, index) => (index === 0 ? posix.join(posix.dirname(path), "/").replace(/^\.\//, "") + line : line));
    return hunks.length > MOST_HUNKS
      ? [...shown, `${path} was edited in ${hunks.length - MOST_HUNKS} more places`]
      : shown;
  });
  return { lines, outdated: [...outdated] };
}

/** Whole, since a key spans lines and a line may be cut. Each line keeps its number. */
function masked(text: string): string {
  return bareLines(maskKeepingLines(text))
    .map((line) => (line.length > LONGEST_LINE ? `${clip(line, LONGEST_LINE)} ${fingerprint(line)}` : line))
    .join("\n");
}

/** Both texts with the same lines for each passage that a formatter has wrapped anew. Each line keeps its number. */
function withoutSharedPassages(before: string, after: string): [string, string] {
  const [old, now] = [bareLines(before), bareLines(after)];
  const earlier = groupBy(passagesOf(before).reverse(), ({ words }) => words);
  const fold = (lines: string[], { start, end, words }: Passage): void => {
    lines.fill("", start, end)[start] = fingerprint(words);
  };
  for (const passage of passagesOf(after)) {
    const twin = earlier.get(passage.words)?.pop();
    if (!twin) continue;
    fold(old, twin);
    fold(now, passage);
  }
  return [old.join("\n"), now.join("\n")];
}

/** A line that was only moved or formatted is no change, so comparing takes linear time. */
function hunksBetween(before: string, after: string): Hunk[] {
  const read = (text: string): (Line & { key: string })[] =>
    trimmedLines(text)
      .map((each, index) => {
        const bare = each.replace(/^(?:[-*+]|\d{1,3}[.)])\s+/, "");
        return { text: bare, line: index + 1, key: withoutFormatting(bare) };
      })
      .filter(({ key }) => key !== "" && !/^<!--.*-->$/.test(key));
  const [old, now] = [read(before), read(after)];
  const unmatched = (lines: typeof old, others: typeof old): boolean[] => {
    const left = new Map<string, number>();
    for (const { key } of others) left.set(key, (left.get(key) ?? 0) + 1);
    return lines.map(({ key }) => (left.set(key, (left.get(key) ?? 0) - 1).get(key) ?? 0) < 0);
  };
  const [isRemoved, isAdded] = [unmatched(old, now), unmatched(now, old)];
  const hunks: Hunk[] = [];
  for (let [from, to] = [0, 0]; from < old.length || to < now.length; [from, to] = [from + 1, to + 1]) {
    const [removedFrom, addedFrom] = [from, to];
    while (isRemoved[from]) from++;
    while (isAdded[to]) to++;
    if (from > removedFrom || to > addedFrom)
      hunks.push({ removed: old.slice(removedFrom, from), added: now.slice(addedFrom, to) });
  }
  return hunks;
}

type Citers = (was: Line | undefined, now: Line | undefined) => string;

function hunkLines(name: string, { removed, added }: Hunk, citers: Citers): string[] {
  const isPaired = removed.length === added.length;
  const pairs: [Line | undefined, Line | undefined][] = isPaired
    ? added.map((now, index) => [removed[index], now])
    : [
        ...added.map((now): [undefined, Line] => [undefined, now]),
        ...removed.map((was): [Line, undefined] => [was, undefined]),
      ];
  return pairs.slice(0, MOST_HUNKS).map(([was, now]) => {
    if (!now) return `${name}${citers(was, now)} no longer says: ${was?.text}`;
    const start = was ? firstDifference(was.text, now.text) : 0;
    const from = (text: string, lead: number): string => {
      const cut = start > lead ? text.lastIndexOf(" ", start - lead) : -1;
      return cut > 0
        ? `…${text.slice(cut)}`
        : start > 4 * lead
          ? `…${[...text.slice(0, start)].slice(-lead).join("")}${text.slice(start)}`
          : text;
    };
    return `${name}:${now.line}${citers(was, now)} now says: ${clip(from(now.text, 100), 260)}${was ? ` | It said: ${clip(from(was.text, 25), 120)}` : ""}`;
  });
}

function firstDifference(a: string, b: string): number {
  let index = 0;
  while (index < a.length && a[index] === b[index]) index++;
  // Not between the halves of one character.
  return /[\ud800-\udbff]/.test(a[index - 1] ?? "") ? index - 1 : index;
}

/** The tasks that it names are added to `outdated`. */
function citersOf(tasks: TasksDocument, before: string, after: string, outdated: Set<string>): Citers {
  const [old, current] = [requirementsIn(statementsOf(before)), requirementsIn(statementsOf(after))];
  const detailsOf = detailsReader(tasks);
  const cited = tasks.tasks
    .filter(isDone)
    .map((task) => [task.id, [...keysCitedBy(task, detailsOf(task), current)]] as const);
  const keyAt = (defined: Requirements, at: Line | undefined): string | undefined =>
    at &&
    [...defined.values()].findLast(({ statement }) => statement.line <= at.line && at.line <= statement.lastLine)?.key;
  return (was, now) => {
    const changed = keyAt(old, was) ?? keyAt(current, now);
    if (changed === undefined) return "";
    const above = ancestorsOf(changed);
    const isAbout = (key: string): boolean =>
      key === changed || above.includes(key) || ancestorsOf(key).includes(changed);
    const ids = cited.filter(([, own]) => own.some(isAbout)).map(([id]) => id);
    for (const id of ids) outdated.add(id);
    return ids.length > 0
      ? ` (cited by the finished ${ids.length > 1 ? "tasks" : "task"} ${someOf(ids, 5)}: check that work again)`
      : "";
  };
}
