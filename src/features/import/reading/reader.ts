import { basename, join } from "node:path";
import { errorMessage, SpecctlError, toFailure } from "../../../base/errors/errors.js";
import { foldCase } from "../../../base/text/text.js";
import { filesBelow } from "../../../system/files/files-below.js";
import { fromRoot } from "../../../system/files/paths.js";
import { readFolder, readText } from "../../../system/files/read-file.js";
import type { Skipped } from "./source.js";

/** Without one of these a spec would mislead, and a second run could not mend it. */
const ESSENTIAL = /^(?:tasks?|requirements|design|spec|plan|proposal|00-master-plan)\.md$/;
const LITTER = /^(?:\.git.*|\.DS_Store|Thumbs\.db|node_modules|__pycache__)$/;

/** An importer's view of the disk. It also collects what could not be carried over. */
export class Reader {
  readonly losses: Skipped[] = [];
  /** Parts of a source that are left out whole. */
  readonly skipped: Skipped[] = [];

  constructor(
    private readonly root: string,
    private readonly boundary: string,
    /** The folders of all the sources, since one may lie inside another. */
    private readonly sourceDirs: ReadonlySet<string> = new Set(),
  ) {}

  lose(path: string, reason: string): void {
    this.losses.push({ source: fromRoot(this.root, path), reason });
  }

  skip(path: string, reason: string): void {
    this.skipped.push({ source: fromRoot(this.root, path), reason });
  }

  /** What `read` gives; or nothing, with the path skipped for the reason that was thrown. */
  orSkip<Item>(path: string, read: () => Item[]): Item[] {
    try {
      return read();
    } catch (error) {
      const { code, message, fix } = toFailure(error);
      this.skip(path, ["bad_link", "no_boxes", "exists"].includes(code) ? `${message}: ${fix}` : message);
      return [];
    }
  }

  /** The names of a folder's subfolders, and of its links. */
  folders(dir: string): string[] {
    return readFolder(this.boundary, dir)
      .filter((entry) => !entry.isFile() && !entry.name.startsWith("."))
      .map(({ name }) => name);
  }

  /** Every file below a folder, by its path from there. */
  files(dir: string, except: readonly string[] = []): Map<string, Buffer> {
    const leftOut = new Set(except.map((name) => join(dir, name)));
    const names = filesBelow(this.boundary, dir, {
      skips: (path) => LITTER.test(basename(path)) || leftOut.has(path) || this.sourceDirs.has(path),
      onError: (path, error) => this.#leaveOut(path, error),
    });
    const files = new Map<string, Buffer>();
    for (const name of names) {
      const bytes = this.file(join(dir, name), ESSENTIAL.test(foldCase(name)));
      if (bytes) files.set(name, bytes);
    }
    return files;
  }

  file(path: string, essential = false, maxBytes?: number): Buffer | undefined {
    try {
      return readText(this.boundary, path, maxBytes)?.bytes;
    } catch (error) {
      const isLink = error instanceof SpecctlError && error.code === "outside_root";
      if (essential && (!isLink || foldCase(basename(path)) === "tasks.md")) throw error;
      return void this.#leaveOut(path, error);
    }
  }

  #leaveOut(path: string, error: unknown): void {
    this.lose(path, `${errorMessage(error).replace(fromRoot(this.boundary, path), "it")}, so it was left out`);
  }
}
