import { constants, mkdtempSync, openSync, rmSync } from "node:fs";
import { Socket } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Readable } from "node:stream";
import { runTool } from "./spawn.js";

export interface Pipe {
  reader: Readable;
  /** The descriptor for the child. Close it once the child has started. */
  writer: number;
}

/**
 * Real pipes for a child's output and errors; null where the system can't make them. Node's own are sockets:
 * on those Linux refuses a script's `echo > /dev/stderr`, and in a sandbox a program's output can vanish.
 */
export function outputPipes(): Pipe[] | null {
  if (process.platform !== "linux") return null;
  return pipesIn(tmpdir()) ?? pipesIn("/dev/shm");
}

function pipesIn(parent: string): Pipe[] | null {
  let folder: string | undefined;
  try {
    folder = mkdtempSync(join(parent, "specctl-"));
    const paths = [join(folder, "stdout"), join(folder, "stderr")];
    const env = { PATH: `${process.env.PATH}:/usr/bin:/bin` };
    return runTool("mkfifo", paths, { env }).status === 0 ? paths.map(openPipe) : null;
  } catch {
    return null;
  } finally {
    if (folder) rmSync(folder, { recursive: true, force: true });
  }
}

function openPipe(path: string): Pipe {
  // The reading end first, and without waiting, or each end would wait for the other.
  const fd = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  const writer = openSync(path, constants.O_WRONLY);
  return { reader: new Socket({ fd, readable: true, writable: false }), writer };
}
