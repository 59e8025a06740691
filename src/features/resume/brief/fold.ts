import { groupBy } from "../../../base/text/text.js";
import { describeChange } from "../../../store/snapshot/file-changes.js";

export interface Changed {
  path: string;
  /** Empty where only the file is to be named. */
  kind: string;
  from?: string;
}

/** Up to so many files are all named. */
const FEW = 8;
/** A folder with no more files than this is not worth a line of its own. */
const HANDFUL = 3;

/** Changed files, by name while they are few, and otherwise by folder: `apps/admin/: 300 added`. Names come first. */
export function foldedChanges(changes: readonly Changed[]): string[] {
  const groups = changes.length <= FEW ? changes.map((change) => [change]) : split(changes, "");
  const named = groups.flatMap(([only, other]) => (only && !other ? only : []));
  const folders = groups.filter((group) => group.length > 1).sort((a, b) => a.length - b.length);
  return [
    ...named.map((change) => (change.kind ? describeChange(change) : change.path)),
    ...folders.map((group) => {
      const counts = [...groupBy(group, ({ kind }) => kind)].map(
        ([kind, { length }]) => `${length} ${kind || "files"}`,
      );
      return `${commonFolder(group) || "./"}: ${counts.join(" and ")}`;
    }),
  ];
}

/** Groups that get a line each. A few files beside a crowded folder keep their names. */
function split(changes: readonly Changed[], folder: string): Changed[][] {
  if (changes.length <= HANDFUL) return changes.map((change) => [change]);
  const base = folder && commonFolder(changes);
  const groups = groupBy(changes, ({ path }) => path.slice(0, path.slice(0, -1).indexOf("/", base.length) + 1));
  const sizes = [...groups.values()].map(({ length }) => length);
  const isLopsided = groups.size > 1 && groups.size <= FEW && Math.min(...sizes) * 10 <= Math.max(...sizes);
  if (folder && !isLopsided) return byKind(changes);
  return [...groups].flatMap(([key, group]) => (key && key !== base ? split(group, key) : byKind(group)));
}

/** One changed file among 300 added ones is the one to look at. */
function byKind(changes: readonly Changed[]): Changed[][] {
  const rare = [...groupBy(changes, ({ kind }) => kind)].flatMap(([kind, { length }]) =>
    length <= HANDFUL ? kind : [],
  );
  const rest = changes.filter(({ kind }) => !rare.includes(kind));
  return [
    ...changes.filter(({ kind }) => rare.includes(kind)).map((change) => [change]),
    ...(rest.length > 0 ? [rest] : []),
  ];
}

function commonFolder(changes: readonly Changed[]): string {
  let folder = changes[0]?.path.replace(/[^/]*\/?$/, "") ?? "";
  for (const { path } of changes) while (!path.startsWith(folder)) folder = folder.replace(/[^/]*\/$/, "");
  return folder;
}
