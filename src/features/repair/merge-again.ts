import { firstConflict } from "../../base/markdown/conflicts.js";
import { mapVersions } from "../../base/merge/units.js";
import { shellWord } from "../../base/text/text.js";
import { isPiecedTogether, mergerOf } from "../../spec/merge/dropped-text.js";
import type { PartialSpec } from "../../store/read/read-spec.js";
import type { Mending } from "./merging.js";

/** A file of which merges kept one side, or both in a heap, merged as it should have been. */
export function mergedAgain(
  { path, journal }: PartialSpec,
  name: string,
  text: string,
  { merging, actions, warnings }: Mending,
): string | undefined {
  const { part, merge } = mergerOf(name, journal.events);
  const file = `${path}/${name}`;
  const warn = (what: string): void => {
    const message = `${what}, and what was left out is only in git: see git log --all --full-history -p -- ${shellWord(file)}`;
    warnings.push({ code: "merge_dropped_text", message });
  };
  let mended: string | undefined;
  for (const { sides, settled } of merging.unsettled) {
    const found = merging.inCommits(name, text, sides);
    if (!found || found.base === null) continue;
    const [versions, result] = [mapVersions(found, part), part(merging.resultOf(name, text, sides))];
    const isOneSide = result === versions.ours || result === versions.theirs;
    // Git merges lines, and so knows nothing of the ids that an earlier step of a rebase changed.
    const isGits = name === "tasks.md" && !sides.commit && merging.isAsGitLeftIt(name, text);
    if (!isOneSide && !isGits && !(settled === "blindly" && isPiecedTogether(found, result))) continue;
    const [proper, present] = [merge(versions), mended ?? part(text)];
    if (proper.text === result) continue;
    const redone = present === result ? proper : merge({ base: result, ours: present, theirs: proper.text });
    if (redone.text === present) continue;
    if (proper.conflicts + redone.conflicts > 0 || firstConflict(present)) {
      if (settled === "blindly") warn(`both sides of a merge rewrote a part of ${file}`);
      // Nobody takes one side of handoff.md for the sake of its notes.
    } else if (settled === "file by file" && name !== "handoff.md" && !isGits)
      warn(`${file} is kept as one side had it`);
    else {
      const action = `merged again, since the merge had lost a part of one side: ${proper.account.join("; ")}`;
      actions.set(name, [actions.get(name) ?? [], action].flat().join("; "));
      mended = redone.text;
    }
  }
  return mended;
}
