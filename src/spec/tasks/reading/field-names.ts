import { nameMissed } from "../../../base/text/spelling.js";
export type FieldName =
  "done_definition" | "evidence" | "verify" | "files" | "blocked_by" | "discovered_from" | "priority" | "dropped";

/** Other labels for a field, by their letters. `verify` has none, since what follows a guess must never be run. */
const SPELLINGS: Record<FieldName, string> = {
  done_definition: "donedefinition donewhen definitionofdone dod donecriteria completewhen",
  evidence: "evidence",
  verify: "",
  files: "files file filestochange filestomodify filestoedit fileschanged filestouched",
  blocked_by:
    "blockedby blockedon dependson dependon dependsupon dependenton depends dependencies dependency deps requires needs after prerequisites prerequisite prereqs waitsfor waitfor waitingon waitingfor blockers",
  discovered_from: "discoveredfrom",
  priority: "priority prio",
  dropped: "dropped",
};
const NAMES = new Map(
  Object.entries(SPELLINGS).flatMap(([name, all]) => all.match(/\w+/g)?.map((each) => [each, name as FieldName]) ?? []),
);

function lettersOf(label: string): string {
  return label.toLowerCase().replace(/[^a-z]/g, "");
}

export function fieldNamed(label: string): FieldName | undefined {
  return NAMES.get(lettersOf(label));
}

/** The field of which a label is a misspelling. Short labels are too near to other words. */
export function nearField(label: string): FieldName | undefined {
  const letters = lettersOf(label);
  const near = [
    ["verify", "verify"] as const,
    ["files", "files"] as const,
    ...[...NAMES].filter(([each]) => each.length > 6),
  ];
  return NAMES.has(letters) || letters === "dependents" ? undefined : near.find(([each]) => isSlip(letters, each))?.[1];
}

/** In a short word, another letter makes another word: `filed`, `verity`. */
function isSlip(typed: string, meant: string): boolean {
  const sorted = (word: string): string => [...word].sort().join("");
  const mayBe = meant.length > 7 || typed.length !== meant.length || sorted(typed) === sorted(meant);
  return typed[0] === meant[0] && mayBe && nameMissed([meant], typed) !== undefined;
}
