import { readdirSync } from "node:fs";
import { sleep } from "./environment.js";
import { hasOwnProc, hasVariable, identify, isAlive, type ProcessIdentity, procStat } from "./identity.js";
import { runTool } from "./spawn.js";

/** All that a program has started. */
export interface Family {
  /** The processes known to be in it. Their descendants are too, and the groups that they lead. */
  members: readonly ProcessIdentity[];
  /** A `NAME=value` that its processes inherit, which finds those whose parent has gone. */
  mark: string;
}

interface Row {
  pid: number;
  parent: number;
  group: number;
}

/** How long a program gets to clean up after it is asked to stop. */
export const GRACE_MS = 5000;
const POLL_MS = 50;

/** The family's living processes. */
export function livingMembers({ members, mark }: Family): ProcessIdentity[] {
  const known = members.filter(isAlive);
  if (process.platform === "win32") return known;
  const table = processTable();
  const marked = table.filter(({ pid }) => hasVariable(pid, mark));
  const roots = [...known, ...marked].map(({ pid }) => pid);
  return withOffspring(roots, table)
    .filter((pid) => pid !== process.pid)
    .map(identify)
    .filter(isAlive);
}

/** Asks a family to stop, and kills what is left of it after the grace period. */
export async function stopFamily(family: Family): Promise<void> {
  let members = livingMembers(family);
  for (const signal of ["SIGTERM", "SIGKILL"] as const) {
    const deadline = performance.now() + GRACE_MS;
    for (let round = 0; members.length > 0 && performance.now() < deadline; round++) {
      // SIGTERM goes out once: what starts after it may be the cleaning up.
      if (round === 0 || signal === "SIGKILL") for (const { pid } of members) signalMember(pid, signal);
      await sleep(POLL_MS);
      members = livingMembers({ ...family, members });
    }
  }
}

/** Ends a family at once, where there is no time to wait for it. */
export function killFamily(family: Family): void {
  for (const { pid } of livingMembers(family)) signalMember(pid, "SIGKILL");
}

function signalMember(pid: number, signal: NodeJS.Signals): void {
  try {
    // Only taskkill knows a process's descendants on Windows. Where it fails, the process itself can still be ended.
    if (process.platform === "win32" && runTool("taskkill", ["/pid", String(pid), "/t", "/f"]).status === 0) return;
    process.kill(pid, signal);
  } catch {
    // It has ended already.
  }
}

/** Parents come before their children, so a script is stopped before it can go on to its next line. */
function withOffspring(roots: readonly number[], table: readonly Row[]): number[] {
  const family = new Set(roots);
  for (const member of family)
    for (const { pid, parent, group } of table) if (parent === member || group === member) family.add(pid);
  return [...family];
}

function processTable(): Row[] {
  const row = ([pid = 0, parent = 0, group = 0]: number[]): Row => ({ pid, parent, group });
  if (process.platform === "linux") {
    const pids = hasOwnProc() ? readdirSync("/proc").map(Number).filter(Number.isInteger) : [];
    return pids.map((pid) => row([pid, ...(procStat(pid)?.slice(1, 3).map(Number) ?? [])]));
  }
  return runTool("ps", ["-A", "-o", "pid=,ppid=,pgid="])
    .stdout.trim()
    .split("\n")
    .map((line) => row(line.trim().split(/\s+/).map(Number)));
}
