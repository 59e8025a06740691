import { createReadStream } from "node:fs";
import { resolve } from "node:path";
import { causeOf, usageError } from "../base/errors/errors.js";
import { MAX_VALUE_BYTES, valueTooLong } from "../base/errors/limits.js";
import { decode } from "../base/text/encoding.js";
import type { Io } from "./kit/io.js";

/** Builds a reader of text values from files, where `-` is standard input. */
export function textReader(io: Io): (path: string, name: string) => Promise<string> {
  let stdinUsed = false;
  return async (path, name) => {
    if (path === "-" && stdinUsed)
      throw usageError("only one value can come from standard input", `give the other with ${name}-file`);
    stdinUsed ||= path === "-";
    const chunks: Buffer[] = [];
    let size = 0;
    try {
      for await (const chunk of path === "-" ? io.stdin() : createReadStream(resolve(io.cwd, path))) {
        chunks.push(chunk);
        size += chunk.length;
        // UTF-16 takes twice the room; the exact limit is checked on the decoded text.
        if (size > 2 * MAX_VALUE_BYTES + 8) break;
      }
    } catch (error) {
      throw usageError(`${path} can't be read for ${name} (${causeOf(error)})`, "check the path");
    }
    if (size > 2 * MAX_VALUE_BYTES + 8) throw valueTooLong(name);
    return decode(Buffer.concat(chunks)).text.replace(/\r?\n$/, "");
  };
}
