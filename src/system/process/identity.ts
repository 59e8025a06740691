import { readFileSync, readlinkSync } from "node:fs";
import { hostname, uptime } from "node:os";
import { errorCode, orElse } from "../../base/errors/errors.js";
import { fingerprint } from "../../base/text/text.js";
import { runTool } from "./spawn.js";

/** A process, told apart from a later one with the same id. */
export interface ProcessIdentity {
  pid: number;
  /** A hash of when it began; empty where the system does not say. */
  started: string;
}

/** A hash that is equal wherever process ids mean the same: on one host and, on Linux, one container. */
export function processSpace(): string {
  return fingerprint(hostname() + (orElse(null, () => readlinkSync("/proc/self/ns/pid")) ?? "")).slice(0, 10);
}

/** Where a process was started, as hashes. They could confirm a guess at the host's name, so they are never committed. */
export interface Origin {
  space: string;
  host: string;
  boot: string;
}

export function originHere(): Origin {
  return { space: processSpace(), host: fingerprint(hostname()), boot: fingerprint(bootId() ?? "") };
}

/** True when a process from there that can't be found here has ended. No container's outlives a reboot. */
export function isInSight({ space, host, boot }: Origin): boolean {
  const here = originHere();
  return space === here.space || (host === here.host && boot !== here.boot);
}

export function identify(pid: number): ProcessIdentity {
  return { pid, started: startOf(pid) ?? "" };
}

export function isAlive({ pid, started }: ProcessIdentity): boolean {
  if (!Number.isInteger(pid) || pid <= 0) return false;
  try {
    process.kill(pid, 0);
  } catch (error) {
    if (errorCode(error) !== "EPERM") return false;
  }
  const now = startOf(pid);
  return now !== null && (now === "" || started === "" || now === started);
}

/**
 * As `isAlive`, for an identity that was stored at `storedAt` and may be days old. It never trusts a bare id,
 * save on Windows, which gives no start time: there the id counts until the next boot.
 */
export function isStillAlive(identity: ProcessIdentity, storedAt: number): boolean {
  if (process.platform === "win32") return storedAt > Date.now() - uptime() * 1000 && isAlive(identity);
  return identity.started !== "" && isAlive(identity);
}

/** True when a process began with `NAME=value` in its environment. Only Linux tells. */
export function hasVariable(pid: number, assignment: string): boolean {
  return `\0${orElse(null, () => readFileSync(`/proc/${pid}/environ`, "utf8"))}`.includes(`\0${assignment}\0`);
}

/** Null for a process that has ended, though nobody has collected it yet. */
function startOf(pid: number): string | null {
  if (process.platform === "win32") return "";
  const start = process.platform === "linux" ? startFromProc(pid) : startFromPs(pid);
  return start && fingerprint(start).slice(0, 10);
}

let isProcOurs: boolean | undefined;

/** A namespace can be left with the /proc of the one around it, where the same ids mean other processes. */
export function hasOwnProc(): boolean {
  isProcOurs ??= orElse(null, () => readlinkSync("/proc/self")) === String(process.pid);
  return isProcOurs;
}

/** The fields of /proc/<pid>/stat that follow the program's name, which may hold spaces. */
export function procStat(pid: number): string[] | null {
  const stat = hasOwnProc() ? orElse(null, () => readFileSync(`/proc/${pid}/stat`, "utf8")) : null;
  return stat === null ? null : stat.slice(stat.lastIndexOf(")") + 2).split(" ");
}

function startFromProc(pid: number): string | null {
  const fields = procStat(pid);
  if (!fields) return "";
  return fields[0] === "Z" ? null : `${bootId()} ${fields[19]}`;
}

function bootId(): string | null {
  return orElse(null, () => readFileSync("/proc/sys/kernel/random/boot_id", "utf8"));
}

function startFromPs(pid: number): string | null {
  const env = { PATH: "/bin:/usr/bin", LC_ALL: "C", TZ: "UTC" };
  const line = runTool("ps", ["-o", "state=,lstart=", "-p", String(pid)], { env }).stdout.trim();
  return line.startsWith("Z") ? null : line.replace(/^\S+\s+/, "");
}
