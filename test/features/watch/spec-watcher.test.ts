import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { onTestFinished, test, vi } from "vitest";
import { SpecWatcher } from "../../../src/features/watch/spec-watcher.js";
import { project, SPEC } from "../../support/project.js";
import { eventually } from "../../support/viewing.js";

/** Runs `act` once, after chokidar has listed a folder and just before it watches it. */
function justBeforeWatching(folder, act) {
  const { watch } = fs;
  const restore = () => {
    vi.restoreAllMocks();
    syncBuiltinESMExports();
  };
  vi.spyOn(fs, "watch").mockImplementation((path, ...rest) => {
    if (path === folder) {
      restore();
      act();
    }
    return watch(path, ...rest);
  });
  syncBuiltinESMExports();
  onTestFinished(restore);
}

test.each(["", "specs", "specs/active"])(
  "a spec that is made as the watch on %j begins is followed",
  async (folder) => {
    const [made, heard] = [project(), []];
    justBeforeWatching(made.path(folder), () => made.write(`${SPEC}/notes.md`, "one"));
    const watcher = new SpecWatcher(made.workspace(), (ids) => void heard.push(...ids));
    onTestFinished(() => watcher.close());
    await watcher.open();
    fs.mkdirSync(made.path(folder), { recursive: true });
    await eventually(() => heard).toContain("demo");
    heard.length = 0;
    made.write(`${SPEC}/notes.md`, "two");
    await eventually(() => heard).toContain("demo");
  },
);
