import { fstatSync, futimesSync } from "node:fs";
import { orElse } from "../../../base/errors/errors.js";
import type { Workspace } from "../../../store/workspace/workspace.js";
import { tryKernelLock } from "../../../system/files/kernel-lock.js";
import { confine } from "../../../system/files/paths.js";
import { READ, withOpenFile } from "../../../system/files/read-file.js";

/*
 * A sandbox has process ids of its own, so nobody outside can look its job up, nor it theirs. All can see the log.
 * The supervisor keeps a lock on that, which the program inherits, and which ends with the last of them.
 * It also keeps touching the log, for when it or the reader has no kernel lock.
 */

export type SignOfLife = "lock" | "touch";

const TOUCH_MS = 2000;
const SILENCE_MS = 10 * TOUCH_MS;

/** None on Windows, where a lock would keep others from reading the log, and all processes are in sight. */
export function takeSignOfLife(log: number): SignOfLife | undefined {
  if (process.platform === "win32") return undefined;
  return tryKernelLock(log) === "taken" ? "lock" : "touch";
}

/** Keeps the sign up while `work` runs. */
export function whileShowingLife<Result>(log: number, work: Promise<Result>): Promise<Result> {
  const touch = (): void => {
    try {
      futimesSync(log, new Date(), new Date());
    } catch {
      // A job is never given up for the sake of its log.
    }
  };
  const timer = setInterval(touch, TOUCH_MS);
  return work.finally(() => clearInterval(timer));
}

/** Undefined where the log is gone, so that nothing can be told. */
export function showsLife({ root }: Workspace, path: string, sign: SignOfLife): boolean | undefined {
  const read = (fd: number): boolean => {
    const lock = sign === "lock" ? tryKernelLock(fd, { exclusive: false }) : "unavailable";
    return lock === "unavailable" ? Date.now() - fstatSync(fd).mtimeMs < SILENCE_MS : lock === "busy";
  };
  return orElse(undefined, () => withOpenFile(confine(root, path), READ, read));
}
