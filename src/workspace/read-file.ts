import { closeSync, constants, type Dirent, fstatSync, openSync, readdirSync, readFileSync } from "node:fs";
import { decode, type Form } from "../documents/encoding.js";
import { errorCode, SpecctlError } from "../model/errors.js";
import { limitError, MAX_DOCUMENT_BYTES } from "../model/limits.js";
import { confine, fromRoot } from "./paths.js";

/** A file as it was found, with all that it takes to write it back the same way. */
export interface TextFile {
  /** Its real path, past any link. */
  path: string;
  bytes: Buffer;
  text: string;
  form: Form;
  mode: number;
}

/** The one way to read a file in a workspace. Null when there is none; any other trouble is thrown by name. */
export function readText(root: string, path: string, maxBytes = MAX_DOCUMENT_BYTES): TextFile | null {
  let fd: number | undefined;
  try {
    const real = confine(root, path);
    // Opening a named pipe must not wait for a writer.
    fd = openSync(real, constants.O_RDONLY | constants.O_NONBLOCK);
    const stats = fstatSync(fd);
    if (!stats.isFile())
      throw new SpecctlError(
        "unreadable",
        `${fromRoot(root, path)} is not a file`,
        "move it away, and put the file there",
      );
    if (stats.size > maxBytes) {
      throw limitError(
        `${fromRoot(root, path)} is over the limit of ${maxBytes / 2 ** 20} MiB for a document`,
        "move part of it to another file",
      );
    }
    const bytes = readFileSync(fd);
    return { path: real, bytes, mode: stats.mode, ...decode(bytes) };
  } catch (error) {
    if (error instanceof SpecctlError) throw error;
    if (isAbsence(error)) return null;
    throw new SpecctlError(
      "unreadable",
      `${fromRoot(root, path)} can't be read (${errorCode(error)})`,
      "check its permissions",
    );
  } finally {
    if (fd !== undefined) closeSync(fd);
  }
}

/** A folder's entries by name; none where there is no folder. */
export function readFolder(root: string, path: string): Dirent[] {
  try {
    return readdirSync(confine(root, path), { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
  } catch (error) {
    if (isAbsence(error)) return [];
    throw error;
  }
}

function isAbsence(error: unknown): boolean {
  return errorCode(error) === "ENOENT" || errorCode(error) === "ENOTDIR";
}
