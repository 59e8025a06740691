import { existsSync } from "node:fs";
import { basename, resolve } from "node:path";
import { foldCase } from "../../base/text/text.js";
import { checkNewId, slug } from "../../spec/lifecycle/spec-id.js";
import { originOf } from "../../store/read/origin.js";
import { specFolders } from "../../store/workspace/locate.js";
import type { Workspace } from "../../store/workspace/workspace.js";
import { isWithin } from "../../system/files/paths.js";
import type { Format, Source } from "./formats/format-list.js";
import { ARCHIVE_DATE, type ForeignSpec } from "./reading/source.js";

interface Origin {
  id: string;
  format: string;
  /** Absolute. */
  path: string;
}

/** Which ids are taken, and what was imported before. The journals are the only record, so a clone has it too. */
export class ImportedIds {
  readonly #taken = new Set<string>();
  readonly #origins: Origin[] = [];

  constructor(workspace: Workspace) {
    for (const { id, dir } of specFolders(workspace)) {
      this.#taken.add(foldCase(id));
      const origin = originOf(workspace.root, dir);
      if (origin) this.#origins.push({ id, format: origin.format, path: resolve(workspace.root, origin.path) });
    }
  }

  /** The id that a spec got in an earlier run, even if its tool has archived it since. */
  earlierId({ format, project, archived }: Source, path: string): string | undefined {
    const nameOf = (each: string): string => basename(each).replace(ARCHIVE_DATE, "");
    const exact = this.#origins.find((origin) => origin.path === path);
    if (exact || !archived) return exact?.id;
    return this.#origins.find(
      (origin) =>
        origin.format === format &&
        isWithin(project, origin.path) &&
        nameOf(origin.path) === nameOf(path) &&
        !existsSync(origin.path),
    )?.id;
  }

  hasImported(project: string, formats: readonly string[]): boolean {
    return this.#origins.some(({ path, format }) => formats.includes(format) && isWithin(project, path));
  }

  /** Takes a free id. It differs from `wanted` when that one is in use. */
  reserve({ name }: ForeignSpec, format: Format): { id: string; wanted: string } {
    const wanted = validId(name.normalize("NFC"));
    const stem = `${[...wanted].slice(0, 55).join("")}-${format}`;
    let id = wanted;
    for (let count = 1; this.#taken.has(foldCase(id)); count++) id = count === 1 ? stem : `${stem}-${count}`;
    this.#taken.add(foldCase(id));
    return { id, wanted };
  }
}

function validId(name: string): string {
  try {
    checkNewId(name);
    return name;
  } catch {
    return slug(name);
  }
}
