import common from "../../../schemas/common.schema.json" with { type: "json" };
import { usageError } from "../../base/errors/errors.js";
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

/** Types don't bind a JavaScript caller, and a wrong value must never reach the journal. */
export function checkChoice(name: string, value: string | undefined, choices: readonly string[]): void {
  if (value !== undefined && !choices.includes(value)) {
    throw usageError(`"${value}" is not a valid ${name}`, `use one of ${choices.join(", ")}`);
  }
}
