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
  if (proof && !proof.given && task.verify.length + offered.length === 0) {
    // The first release did not say where a command came from, so the default runs too.
    const others = (proof.commands ?? []).filter((stored) => !defaults.some((command) => standsFor(stored, command)));
    return { written: defaults, given: others };
  }
  const earlier = proof?.given ?? [];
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
  return proof.given === undefined && (proof.commands ?? []).some((stored) => standsFor(stored, command));
}

/** A mask covers one value, and never a further command. */
export function standsFor(stored: string, command: string): boolean {
  if (!stored.includes(MASK)) return stored === command;
  return new RegExp(`^${stored.split(MASK).map(escapeRegExp).join(`(?:[^\\s;|]+|(?<=["'])[^"']+)`)}$`).test(command);
}
