import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { orElse } from "../../../base/errors/errors.js";
import { withOpenBoxes } from "../../../base/markdown/boxes.js";
import { bareLines } from "../../../base/text/lines.js";
import { fingerprint, someOf, withoutFormatting } from "../../../base/text/text.js";
import { matchVersions } from "../../../spec/identity/match-tasks.js";
import { idAt } from "../../../spec/identity/task-ids.js";
import type { ResumeFinding, Task } from "../../../spec/schema/shapes.js";
import { readTasks } from "../../../spec/tasks/read.js";
import { isDone, isOwed } from "../../../spec/tasks/tasks.js";
import { readDocument } from "../../../store/links/documents.js";
import { LINKABLE } from "../../../store/links/pointer.js";
import { originIn } from "../../../store/read/origin.js";
import type { PartialSpec } from "../../../store/read/read-spec.js";
import type { Workspace } from "../../../store/workspace/workspace.js";
import { fromRoot, isWithin } from "../../../system/files/paths.js";
import { FORMATS } from "../formats/format-list.js";
import { textOf } from "../reading/documents.js";
import { Reader } from "../reading/reader.js";
import type { ForeignSpec } from "../reading/source.js";
import { findSources } from "./find-sources.js";
import { presentPath, recordedPath } from "./present-path.js";

/* A copy does not follow its source, so it says when that has moved on. */

function wordsOf(text: string): string {
  return withoutFormatting(withOpenBoxes(text));
}

/** Of a source's words. Its ticks are compared one by one. */
export function sourceDigest({ documents }: ForeignSpec): string {
  return fingerprint(LINKABLE.map((name) => wordsOf(textOf(documents, name) ?? "")).join("\0"));
}

/** How a copy's source differs from what was imported, less the ticks that the copy has too. */
export function changesOf(workspace: Workspace, spec: PartialSpec, source: ForeignSpec): ResumeFinding | undefined {
  const { id, events, state, tasks, files, location } = spec;
  const origin = originIn(events);
  if (!origin || !tasks || files["tasks.md"]?.link || location === "archive") return undefined;
  const imported = events.find((event) => event.event === "edit" && event.source === origin.format);
  const ticks = imported?.event === "edit" ? (imported.marks ?? []) : [];
  const wasDone = new Set(ticks.filter(({ to }) => to === "x").map(({ task }) => task));
  const turn = imported ? events.indexOf(imported) + 1 : 0;
  const pairs = matchVersions(tasks.tasks, readTasks(textOf(source.documents, "tasks.md") ?? "").tasks);
  const cameIn = new Set(ticks.map(({ task }) => task));
  const isCaughtUp = (): boolean => {
    const own = wordsOf(
      LINKABLE.map((name) => orElse("", () => readDocument(workspace, spec, name)?.text ?? "")).join("\n"),
    );
    const lines = LINKABLE.flatMap((name) => bareLines(textOf(source.documents, name) ?? ""));
    const isLeftOver = (task: Task): boolean =>
      isOwed(task) && !pairs.has(task) && cameIn.has(idAt(state, task, turn) ?? "");
    return lines.every((line) => own.includes(wordsOf(line))) && !tasks.tasks.some(isLeftOver);
  };
  const differing = [...pairs]
    .filter(
      ([own, theirs]) => isDone(own) !== isDone(theirs) && isDone(theirs) !== wasDone.has(idAt(state, own, turn) ?? ""),
    )
    .map(([own]) => own);
  const listed = (what: string, picked: Task[]): string[] =>
    picked.length > 0
      ? [
          `${what}: ${someOf(
            picked.map((task) => task.id),
            20,
          )}`,
        ]
      : [];
  const changes = [
    ...listed(
      "ticked there, and open here",
      differing.filter((task) => !isDone(task)),
    ),
    ...listed("reopened there, and done here", differing.filter(isDone)),
    ...(origin.digest !== undefined && origin.digest !== sourceDigest(source) && !isCaughtUp()
      ? ["its text has changed"]
      : []),
  ];
  if (changes.length === 0) return undefined;
  const path = fromRoot(workspace.root, source.path);
  return {
    code: "source_changed",
    message: `${id} is a copy of ${path}, which has moved on (${changes.join("; ")})`,
    path,
    fix: "check there before you begin, and bring the copy up to date",
  };
}

/** The same for `resume`, which must find the source first. One outside the root is not read. */
export function sourceChanges(workspace: Workspace, spec: PartialSpec): ResumeFinding[] {
  const [origin, { root }] = [originIn(spec.events), workspace];
  if (!origin) return [];
  const recorded = recordedPath(workspace, spec, origin);
  if (!isWithin(root, recorded)) return [];
  return orElse([], () => {
    let scope = origin.format === "plan" ? recorded : dirname(recorded);
    while (!existsSync(scope)) scope = dirname(scope);
    const sources = findSources(workspace, isWithin(root, scope) ? scope : root).sources;
    const path = presentPath(workspace, { ...spec, format: origin.format, path: recorded }, sources);
    const source = sources.findLast(({ format, dir }) => format === origin.format && isWithin(dir, path));
    const foreign =
      source && FORMATS[source.format].read(new Reader(root, root), source).find((each) => each.path === path);
    return foreign ? [changesOf(workspace, spec, foreign) ?? []].flat() : [];
  });
}
