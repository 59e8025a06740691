import { readFileSync, readlinkSync } from "node:fs";

/** The kernel gives the machine's own namespace this fixed number. */
const MACHINE = "pid:[4026531836]";
const SANDBOXES = /^(?:bwrap|codex-linux-san|firejail|nsjail)/;
const MAX_ANCESTORS = 100;

/**
 * True in a process namespace that was made for this command. The kernel kills all in it when its first process ends.
 * A container that stays has one too, but its first process is neither a sandbox nor in the command's process group.
 */
export function endsWithCommand(): boolean {
  if (process.platform !== "linux") return false;
  try {
    if (readlinkSync("/proc/self/ns/pid") === MACHINE) return false;
    const own = statusOf("self");
    let ancestor = own;
    for (let count = 0; ancestor.pid !== "1" && count < MAX_ANCESTORS; count++) ancestor = statusOf(ancestor.parent);
    return ancestor.pid === "1" && (ancestor.group === own.group || SANDBOXES.test(ancestor.name));
  } catch {
    // No /proc, or a parent outside the namespace: the command joined one that was there before.
    return false;
  }
}

/** Where a field has an id for each namespace, the innermost is the last. */
function statusOf(entry: string): Record<"name" | "pid" | "parent" | "group", string> {
  const status = readFileSync(`/proc/${entry}/status`, "utf8");
  const field = (name: string): string => new RegExp(`^${name}:.*\\t(.*)$`, "m").exec(status)?.[1] ?? "";
  return { name: field("Name"), pid: field("NSpid"), parent: field("PPid"), group: field("NSpgid") };
}
