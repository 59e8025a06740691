import { MASK } from "../../base/masking/credentials.js";
import { escapeRegExp, fingerprint, unique } from "../../base/text/text.js";
import type { Proof, Task, VerifyRun } from "../schema/shapes.js";
import { isDone, type SpecTasks } from "../tasks/tasks.js";

/*
 * What proves a task: its own commands and those that were given with `--verify`, or else the workspace's.
 * The journal shows a command without secrets or paths of the machine, so it knows one by its hash.
 */

export interface ProofCommands {
  /** From tasks.md, or from the settings. */
  written: readonly string[];
  /** As `Proof.given` holds them. */
  given: readonly string[];
}

/** `offered` replaces what was given when a finished task was proven. */
export function commandsOf(
  { state }: Pick<SpecTasks, "state">,
  task: Task,
  defaults: readonly string[],
  offered: readonly string[] = [],
): ProofCommands {
  const proof = isDone(task) ? state.tasks.get(task.id)?.proof : undefined;
  // The first release did not say where a command came from.
  const earlier = proof?.given ?? (task.verify.length === 0 ? proof?.commands : undefined) ?? [];
  const given = unique(offered.length > 0 ? offered : earlier);
  const written = unique(task.verify.length + given.length > 0 ? task.verify : defaults);
  return { written, given: given.filter((command) => !written.includes(command)) };
}

export function commandHash(command: string): string {
  return fingerprint(command).slice(0, 8);
}

export function hashOfRun({ hash, command }: VerifyRun): string {
  return hash ?? commandHash(command);
}

export function hashesOf({ hashes, commands = [] }: Proof): string[] {
  return hashes ?? commands.map(commandHash);
}

/** True when exactly this command passed. The first release kept only what its masking left of one. */
export function hasRun(proof: Proof, command: string): boolean {
  if (proof.given?.includes(command) || hashesOf(proof).includes(commandHash(command))) return true;
  const fits = (stored: string): boolean =>
    stored.includes(MASK) &&
    new RegExp(`^${stored.split(MASK).map(escapeRegExp).join(`(?:[^\\s;|]+|(?<=["'])[^"']+)`)}$`).test(command);
  return proof.given === undefined && (proof.commands ?? []).some(fits);
}
