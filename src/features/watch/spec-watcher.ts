import { existsSync } from "node:fs";
import { basename, dirname, join, relative, sep } from "node:path";
import type { FSWatcher } from "chokidar";
import { errorCode, errorMessage } from "../../base/errors/errors.js";
import { isFolderName } from "../../spec/lifecycle/spec-id.js";
import { pointersOf } from "../../store/links/documents.js";
import { linkedPaths } from "../../store/links/linked-list.js";
import { JOURNAL } from "../../store/read/read-spec.js";
import { LOCATIONS, specFolders } from "../../store/workspace/locate.js";
import type { Workspace } from "../../store/workspace/workspace.js";
import { fromRoot, isWithin, tryConfine } from "../../system/files/paths.js";

/** A save by rename and a checkout are both many changes, and only their end is worth reading. */
const QUIET_MS = 100;
const LONGEST_WAIT_MS = 2000;
/** chokidar lists a new folder and only then watches it, so it misses whatever is made there in between. */
const SECOND_LOOK_MS = 1000;

/** Tells which specs changed on the disk, once each burst has settled. The specs folder need not exist yet. */
export class SpecWatcher {
  #watcher: FSWatcher | undefined;
  #timer: NodeJS.Timeout | undefined;
  #burstBegan = 0;
  #closed = false;
  #mayHaveMissed = false;
  #missed: string[] = [];
  #work: Promise<void> = Promise.resolve();
  readonly #changed = new Set<string>();
  /** Folders that were moved or removed while they were watched. */
  readonly #displaced = new Set<string>();
  readonly #watched = new Set<string>();
  readonly #reported = new Set<string>();
  /** By path, the spec of each linked document. */
  #linked = new Map<string, string>();

  /** Calls of `onChange` never overlap. An id that it gets may no longer have a folder. */
  constructor(
    private readonly workspace: Workspace,
    private readonly onChange: (ids: string[]) => void | Promise<void>,
  ) {}

  /** Resolves once every later change will be heard. */
  async open(): Promise<void> {
    const { watch } = await import("chokidar");
    if (this.#closed) return;
    this.#linked = this.#findLinked();
    let ready = false;
    const watcher: FSWatcher = watch(this.workspace.root, {
      // A folder's watcher hears of its files too, at a seventh of the cost. Polling has to look at each file.
      ignored: (path, stats) => !this.#covers(path) || (stats?.isFile() === true && !this.#watcher?.options.usePolling),
    });
    this.#watcher = watcher;
    watcher
      .on("addDir", (path) => {
        this.#watched.add(path);
        if (ready) this.#lookAgain(path);
      })
      .on("unlinkDir", (path) => this.#watched.delete(path))
      .on("all", (_, path) => ready && this.#note(path))
      .on("raw", (kind, name, details) => this.#noteRaw(kind, name, details))
      .on("error", (error) => this.#report(error));
    await new Promise<void>((resolve) => watcher.once("ready", resolve));
    ready = true;
    this.#lookAgain(this.workspace.root);
  }

  async close(): Promise<void> {
    this.#closed = true;
    clearTimeout(this.#timer);
    await this.#work;
    await this.#watcher?.close();
  }

  #findLinked(): Map<string, string> {
    const { workspace } = this;
    const folders = linkedPaths(workspace).size > 0 ? specFolders(workspace, ["active"]) : [];
    return new Map(
      folders.flatMap((folder) =>
        [...pointersOf(workspace, folder).values()].flatMap(({ target }) => {
          const path = tryConfine(workspace.root, target);
          return path ? [[path, folder.id] as const] : [];
        }),
      ),
    );
  }

  /** The specs whose linked documents lie at a path, or below it. */
  #linkedAt(path: string): string[] {
    return [...this.#linked].flatMap(([file, id]) => (isWithin(path, file) ? id : []));
  }

  /** The way down to the specs folder, each spec's folder, and the files that are read. */
  #covers(path: string): boolean {
    const { root, specsDir } = this.workspace;
    if (isWithin(path, specsDir) || this.#linkedAt(path).length > 0) return true;
    const [location, id, name, deeper] = relative(specsDir, path).split(sep);
    if (!LOCATIONS.some((each) => each === location) || deeper !== undefined) return false;
    if (name !== undefined) return name === "meta.json" || name === JOURNAL || /^[^.].*\.md$/.test(name);
    return (id === undefined || isFolderName(id)) && tryConfine(root, fromRoot(root, path)) !== null;
  }

  #lookAgain(path: string): void {
    setTimeout(() => {
      this.#mayHaveMissed = true;
      this.#note(path);
    }, SECOND_LOOK_MS).unref();
  }

  /** True when a folder exists that chokidar has not found. Each counts once, in case it never can be watched. */
  #missedFolder(): boolean {
    const { specsDir } = this.workspace;
    const folders = [
      ...specFolders(this.workspace).map(({ dir }) => dir),
      ...this.#places(),
      specsDir,
      ...[...this.#linked.keys()].map(dirname),
    ];
    const missed = folders.filter((path) => !this.#watched.has(path) && this.#covers(path) && existsSync(path));
    const isNews = missed.some((path) => !this.#missed.includes(path));
    this.#missed = missed;
    return isNews;
  }

  #places(): string[] {
    return LOCATIONS.map((location) => join(this.workspace.specsDir, location));
  }

  #noteRaw(kind: string, name: string | null, details: unknown): void {
    const folder = (details as { watchedPath?: string } | undefined)?.watchedPath;
    if (!folder) return;
    const path = join(folder, name ?? "");
    if (kind === "rename" && this.#watched.has(path)) this.#displaced.add(path);
    this.#note(path);
  }

  #note(path: string): void {
    if (this.#closed || !this.#covers(path)) return;
    const [location, id] = relative(this.workspace.specsDir, path).split(sep);
    if (id !== undefined && LOCATIONS.some((each) => each === location)) this.#changed.add(id);
    for (const owner of this.#linkedAt(path)) this.#changed.add(owner);
    if (this.#timer === undefined) this.#burstBegan = performance.now();
    else if (performance.now() - this.#burstBegan > LONGEST_WAIT_MS) return;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      this.#timer = undefined;
      this.#work = this.#work.then(() => this.#deliver()).catch((error) => this.#report(error));
    }, QUIET_MS);
  }

  async #deliver(): Promise<void> {
    // A checkout can remove a folder and make it again before chokidar looks, which leaves it watching the dead one.
    const replaced = [...this.#displaced].some((path) => existsSync(path));
    const missed = this.#mayHaveMissed && this.#missedFolder();
    this.#displaced.clear();
    this.#mayHaveMissed = false;
    const isRelinked = [...this.#findLinked().keys()].some((path) => !this.#linked.has(path));
    if (replaced || missed || isRelinked) await this.#reopen();
    const ids = [...this.#changed].sort();
    this.#changed.clear();
    if (ids.length > 0 && !this.#closed) await this.onChange(ids);
  }

  async #reopen(): Promise<void> {
    const places = this.#places();
    for (const path of this.#watched) if (places.includes(dirname(path))) this.#changed.add(basename(path));
    this.#watched.clear();
    await this.#watcher?.close();
    await this.open();
    for (const { id } of specFolders(this.workspace)) this.#changed.add(id);
  }

  #report(error: unknown): void {
    const kind = errorCode(error) ?? errorMessage(error);
    if (this.#reported.has(kind)) return;
    this.#reported.add(kind);
    const atLimit = kind === "ENOSPC" || kind === "EMFILE";
    const advice = atLimit ? "; raise the system's limit on watched files, or set CHOKIDAR_USEPOLLING=1" : "";
    this.workspace.report(`warning: some changes may be missed: ${errorMessage(error)}${advice}`);
  }
}
