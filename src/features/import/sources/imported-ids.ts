import { foldCase } from "../../../base/text/text.js";
import { checkNewId, slug } from "../../../spec/lifecycle/spec-id.js";
import { originOf } from "../../../store/read/origin.js";
import { type SpecFolder, specFolders } from "../../../store/workspace/locate.js";
import type { Workspace } from "../../../store/workspace/workspace.js";
import { isWithin } from "../../../system/files/paths.js";
import type { Format, Source } from "../formats/format-list.js";
import type { ForeignSpec } from "../reading/source.js";
import { presentPath, recordedPath } from "./present-path.js";

interface Origin extends SpecFolder {
  format: string;
  /** Where its source is now. Absolute. */
  path: string;
}

/** Which ids are taken, and what was imported before. The journals are the only record, so a clone has it too. */
export class ImportedIds {
  readonly #taken = new Set<string>();
  readonly #origins: Origin[] = [];

  constructor(workspace: Workspace, sources: readonly Source[]) {
    const recorded = specFolders(workspace).flatMap((folder) => {
      this.#taken.add(foldCase(folder.id));
      const origin = originOf(workspace.root, folder.dir);
      return origin ? { ...folder, format: origin.format, path: recordedPath(workspace, folder, origin) } : [];
    });
    const unclaimed = sources.filter(({ dir }) => !recorded.some(({ path }) => path === dir));
    for (const origin of recorded) this.#origins.push({ ...origin, path: presentPath(workspace, origin, unclaimed) });
  }

  /** The spec that a source became in an earlier run, even if its tool has archived it since. */
  earlier(path: string): SpecFolder | undefined {
    return this.#origins.find((origin) => origin.path === path);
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
