import { createHash } from "node:crypto";
import { couldStandFor, hidesSomething, maskCommand, portable, relocated } from "../../../base/masking/commands.js";
import { maskCredentials } from "../../../base/masking/credentials.js";
import { machineOf } from "../../../store/workspace/storable.js";
import type { Workspace } from "../../../store/workspace/workspace.js";
import { fromRoot, isWithin } from "../../../system/files/paths.js";
import type { KnownJob } from "./read-jobs.js";

/** A command as the journal holds it. */
export function storableCommand(workspace: Workspace, command: readonly string[]): string[] {
  const machine = machineOf(workspace);
  return maskCommand(command, workspace.env).map((word) => maskCredentials(portable(word, machine)));
}

/** The current folder as the journal holds it. */
export function storableFolder(workspace: Workspace): string {
  const { root, cwd } = workspace;
  return isWithin(root, cwd) ? fromRoot(root, cwd) || "." : portable(cwd, machineOf(workspace));
}

export function commandDigest({ root }: Workspace, run: string, command: readonly string[]): string {
  return createHash("sha256")
    .update([run, ...command.map((word) => relocated(word, root))].join("\0"))
    .digest("hex");
}

/** `alike` is all that another machine can say of two commands that agree outside their masked parts. */
export function compareCommand(
  workspace: Workspace,
  { start, record }: KnownJob,
  command: readonly string[],
): "same" | "alike" | "changed" {
  if (record) return record.digest === commandDigest(workspace, start.run, command) ? "same" : "changed";
  const stored = start.command ?? [];
  // Machines hide different things, and so do releases, so each word may fit in any of its forms here.
  const machine = machineOf(workspace);
  const forms = [command, command.map((word) => portable(word, machine)), storableCommand(workspace, command)];
  const fits =
    stored.length === command.length &&
    stored.every((word, index) => forms.some((form) => couldStandFor(word, form[index] ?? "")));
  if (!fits) return "changed";
  return hidesSomething(stored) ? "alike" : "same";
}
