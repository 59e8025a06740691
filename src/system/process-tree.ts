import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { procStat } from "./process-identity.js";

/** Signals a process that leads its own group, that group, and descendants that have left it. */
export function signalTree(pid: number, signal: NodeJS.Signals): void {
  if (process.platform === "win32") {
    spawnSync("taskkill", ["/pid", String(pid), "/t", "/f"], { windowsHide: true });
    return;
  }
  for (const target of [-pid, ...descendantsOf(pid)]) {
    try {
      process.kill(target, signal);
    } catch {
      // It has ended already.
    }
  }
}

export function descendantsOf(pid: number): number[] {
  const table = parentTable();
  const family = new Set([pid]);
  for (const member of family) for (const [child, parent] of table) if (parent === member) family.add(child);
  return [...family].slice(1);
}

function parentTable(): [number, number][] {
  if (process.platform === "linux") {
    const pids = readdirSync("/proc").map(Number).filter(Number.isInteger);
    return pids.map((pid) => [pid, Number(procStat(pid)?.[1])]);
  }
  const listing = spawnSync("ps", ["-A", "-o", "pid=,ppid="], { encoding: "utf8" }).stdout ?? "";
  return listing
    .trim()
    .split("\n")
    .map((line) => line.trim().split(/\s+/).map(Number) as [number, number]);
}
