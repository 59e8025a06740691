import { createRequire } from "node:module";
import { errorCode, orElse } from "../../base/errors/errors.js";

interface Addon {
  /** Throws EAGAIN while another holds the lock. */
  tryLock(fd: number, offset: number, length: number, exclusive: boolean): void;
}

/** The binary itself, of a pinned version: the package's own search for it takes a tenth of a checkpoint's time. */
function loadAddon(): Addon | null {
  return orElse(
    null,
    () =>
      createRequire(import.meta.url)(
        `fs-native-extensions/prebuilds/${process.platform}-${process.arch}/fs-native-extensions.node`,
      ) as Addon,
  );
}

export function hasKernelLock(): boolean {
  return loadAddon() !== null;
}

/** Locks an open file until its last descriptor is closed, which the death of a process does at once. */
export function tryKernelLock(fd: number, { exclusive = true } = {}): "taken" | "busy" | "unavailable" {
  try {
    const addon = loadAddon();
    addon?.tryLock(fd, 0, 0, exclusive);
    return addon ? "taken" : "unavailable";
  } catch (error) {
    // Some network file systems have no locks.
    return errorCode(error) === "EAGAIN" ? "busy" : "unavailable";
  }
}
