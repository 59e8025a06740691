import type { Hash } from "node:crypto";
import { closeSync, openSync, readSync } from "node:fs";

/** Enough to tell contents apart, at less than half the bytes in each checkpoint. */
export const HASH_LENGTH = 16;

/** Loading node:crypto takes longer than most commands' own work, so it waits until a file is hashed. */
function createHash(algorithm: string): Hash {
  return process.getBuiltinModule("node:crypto").createHash(algorithm);
}

/** A hash of a file of any size, line ends aside. */
export function hashFile(path: string): string {
  const hash = createHash("sha1");
  const chunk = Buffer.allocUnsafe(256 * 1024);
  const fd = openSync(path, "r");
  try {
    for (let size = readSync(fd, chunk); size > 0; size = readSync(fd, chunk)) {
      hash.update(chunk.toString("latin1", 0, size).replaceAll("\r", ""), "latin1");
    }
  } finally {
    closeSync(fd);
  }
  return hash.digest("hex").slice(0, HASH_LENGTH);
}

/** The ids that git could give these bytes, in either of its object formats. */
export function blobIds(content: Buffer): { sha1: string; sha256: string } {
  const id = (algorithm: string): string =>
    createHash(algorithm).update(`blob ${content.length}\0`).update(content).digest("hex").slice(0, HASH_LENGTH);
  return { sha1: id("sha1"), sha256: id("sha256") };
}
