import { resolveHunks } from "../../../base/markdown/conflicts.js";
import { splitLines } from "../../../base/text/lines.js";
import { lineMerger, type Versions } from "./lines.js";

/** The two files that a text with conflict markers stands for. */
export function sidesOf(text: string): Omit<Versions, "base"> {
  return { ours: resolveHunks(text, ({ ours }) => ours), theirs: resolveHunks(text, ({ theirs }) => theirs) };
}

/** Settles the conflicts that need no judgement, and leaves the others marked. */
export function settleConflicts(text: string, base: string | null): string {
  const merge = lineMerger({ ...sidesOf(text), base });
  const lines = splitLines(text);
  return resolveHunks(text, (hunk) =>
    merge(hunk, lines.findLast((line, index) => index < hunk.start && line.trim() !== "") ?? ""),
  );
}

export function mergeVersions(versions: Versions): string {
  return lineMerger(versions)({ ours: splitLines(versions.ours), theirs: splitLines(versions.theirs) }, "").join("");
}

/** Two whole versions of a file as one conflict. */
export function asConflict(ours: string, theirs: string): string {
  const whole = (text: string): string => (/[\r\n]$|^$/.test(text) ? text : `${text}\n`);
  return `<<<<<<< ours\n${whole(ours)}=======\n${whole(theirs)}>>>>>>> theirs\n`;
}
