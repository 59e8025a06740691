import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { expect, test } from "vitest";
import { project } from "./support/project.js";

const ROOT = join(import.meta.dirname, "..");
const SOURCES = readdirSync(join(ROOT, "src"), { recursive: true })
  .map((name) => String(name).replaceAll("\\", "/"))
  .filter((name) => name.endsWith(".ts") && !name.includes("generated"));

test("no folder holds more than 15 source files", () => {
  // There is a file for each kind of event, however many kinds there are.
  const folders = SOURCES.map((name) => dirname(name)).filter((folder) => folder !== "spec/journal/events");
  expect([...new Set(folders)].filter((folder) => folders.filter((other) => other === folder).length > 15)).toEqual([]);
});

// The linter sees circles of files. Two features can still use each other, through different files.
test("no feature comes to use itself through others", () => {
  const uses = SOURCES.filter((name) => name.startsWith("features/")).flatMap((name) =>
    [...readFileSync(join(ROOT, "src", name), "utf8").matchAll(/\.\.\/(\w+)\/index\.js"/g)].map(([, other]) => [
      name.split("/")[1],
      other,
    ]),
  );
  const circlesFrom = (path) =>
    path.indexOf(path.at(-1)) < path.length - 1
      ? [path.join(" → ")]
      : [...new Set(uses.filter(([user]) => user === path.at(-1)).map(([, used]) => used))].flatMap((used) =>
          circlesFrom([...path, used]),
        );
  expect(uses).toContainEqual(["checkpoint", "tasks"]);
  expect([...new Set(uses.map(([user]) => user))].flatMap((feature) => circlesFrom([feature]))).toEqual([]);
});

test("the linter refuses each import that goes the wrong way", () => {
  const wrong = {
    "base/text/a.ts": "spec/tasks/tasks.js",
    "base/text/b.ts": "node:fs",
    "spec/tasks/a.ts": "system/files/paths.js",
    "spec/tasks/b.ts": "node:path",
    "system/git/a.ts": "store/read/read-spec.js",
    "store/read/a.ts": "features/tasks/index.js",
    "features/notes/a.ts": "features/tasks/view.js",
    "features/notes/b.ts": "cli/kit/terminal.js",
    "features/notes/command.ts": "cli/registry.js",
    "features/lint/command.ts": "features/tasks/view.js",
    "features/board/pages/a.ts": "features/tasks/edit/add.js",
    "features/import/formats/one/a.ts": "features/tasks/view.js",
    "cli/kit/a.ts": "features/tasks/index.js",
    "store/write/first.ts": "store/write/second.js",
    "store/write/second.ts": "store/write/first.js",
  };
  const right = {
    "features/notes/c.ts": "features/tasks/index.js",
    "features/watch/command.ts": "cli/kit/terminal.js",
  };
  const { root } = project();
  cpSync(join(ROOT, "biome.json"), join(root, "biome.json"));
  for (const [file, target] of Object.entries({ ...wrong, ...right })) {
    const path = relative(dirname(file), target)
      .replaceAll("\\", "/")
      .replace(/^(?=\w)/, "./");
    mkdirSync(join(root, "src", dirname(file)), { recursive: true });
    const source = `import type { A } from "${target.startsWith("node:") ? target : path}";\nexport type B = A;\n`;
    writeFileSync(join(root, "src", file), source);
  }
  const biome = join(ROOT, "node_modules/@biomejs/biome/bin/biome");
  const flags = ["lint", "--vcs-enabled=false", "--reporter=github", "--max-diagnostics=none", "src"];
  const { stdout } = spawnSync(process.execPath, [biome, ...flags], { cwd: root, encoding: "utf8" });
  const refused = [...stdout.matchAll(/(?:noRestrictedImports|noImportCycles),file=.*?src.(.+?),/g)];
  expect(refused.map(([, file]) => file.replaceAll("\\", "/")).sort()).toEqual(Object.keys(wrong).sort());
});
