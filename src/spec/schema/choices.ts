import common from "../../../schemas/common.schema.json" with { type: "json" };
import { type SpecctlError, usageError } from "../../base/errors/errors.js";
import { bareName, nameSpelled } from "../../base/text/spelling.js";
import type { CheckpointType, Kind, Phase, Priority, Status } from "./shapes.js";

const { kind, status, phase, checkpointType, priority } = common.definitions;

export const KINDS = kind.enum as readonly Kind[];
export const STATUSES = status.enum as readonly Status[];
/** Only `archive` sets `archived`, since it also moves the folder. */
export const SETTABLE_STATUSES: readonly Status[] = STATUSES.filter((each) => each !== "archived");
export const PHASES = phase.enum as readonly Phase[];
export const CHECKPOINT_TYPES = checkpointType.enum as readonly CheckpointType[];
/** Most urgent first. */
export const PRIORITIES = priority.enum as readonly Priority[];

export function isChoice<Choice extends string>(choices: readonly Choice[], value: unknown): value is Choice {
  return choices.includes(value as Choice);
}

/** Other words for a choice, by bare name. They count only where that choice is on offer. */
const SYNONYMS: Record<string, readonly string[] | undefined> = {
  completed: ["complete", "done", "finished"],
  done: ["complete", "completed", "finished"],
  failed: ["fail", "failure"],
  in_progress: ["wip"],
  review: ["inreview"],
  document: ["doc", "docs", "documentation"],
  critical: ["p0", "urgent", "highest"],
  high: ["p1"],
  normal: ["p2", "medium"],
  low: ["p3", "lowest"],
  blocks: ["blockedby"],
};

/** The choice that a person means by a word, however they spell it. */
export function readChoice<Choice extends string>(choices: readonly Choice[], word: string): Choice | undefined {
  if (isChoice(choices, word)) return word;
  return nameSpelled(choices, word) ?? choices.find((choice) => SYNONYMS[choice]?.includes(bareName(word)));
}

/** As `readChoice`, but a word that means none of them is refused. */
export function requireChoice<Choice extends string>(name: string, word: string, choices: readonly Choice[]): Choice {
  const choice = readChoice(choices, String(word));
  if (choice === undefined) throw invalidChoice(name, word, choices);
  return choice;
}

/** Types don't bind a JavaScript caller, and a wrong value must never reach the journal. */
export function checkChoice(name: string, value: string | undefined, choices: readonly string[]): void {
  if (value !== undefined && !choices.includes(value)) throw invalidChoice(name, value, choices);
}

function invalidChoice(name: string, value: string, choices: readonly string[]): SpecctlError {
  return usageError(`"${value}" is not a valid ${name}`, `use one of ${choices.join(", ")}`);
}
