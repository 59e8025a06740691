import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { CHECKOUT, ENV, Project, project } from "../support/project.js";

// `npm run` passes its own settings down, and they would redirect these installs.
const env = Object.fromEntries(
  Object.entries(ENV).filter(
    ([name]) => !/^npm_(package|lifecycle|config_(local_prefix|prefix|global_prefix))/.test(name),
  ),
);
const npm = (cwd, ...args) =>
  spawnSync("npm", [...args, "--no-audit", "--no-fund", "--prefer-offline"], { cwd, env, encoding: "utf8" });

/** The working tree as a repository of its own, without anything built. */
function gitUrl() {
  const source = project();
  const files = new Project(CHECKOUT).git("ls-files", "-co", "--exclude-standard").split("\n");
  for (const name of files.filter((each) => existsSync(join(CHECKOUT, each))))
    cpSync(join(CHECKOUT, name), source.path(name));
  source.git("init", "-q");
  source.commitAll();
  return `git+file://${source.root}`;
}

function expectWholeLife(program) {
  const cwd = project().root;
  const flow = [
    "init s --title T",
    "checkpoint s --type done --next Ship",
    "resume s",
    "validate s",
    "lint s",
    "setup claude",
    "board --out b.html",
    "set-status s --status completed",
    "archive s",
    "doctor",
  ];
  const outputs = flow.map((args) =>
    execFileSync(program, args.split(" "), { cwd, env, encoding: "utf8", stdio: "pipe" }),
  );
  expect(outputs.at(-1)).toContain("OK: the kernel lock is in use");
}

test("a packed tarball installs globally, is small, and carries the licences of what it bundles", () => {
  const home = project();
  const tarball = npm(home.root, "pack", "--silent", gitUrl()).stdout.trim();
  expect(npm(home.root, "install", "-g", "--prefix", home.root, `./${tarball}`).status).toBe(0);
  expectWholeLife(home.path("bin/specctl"));

  const installed = home.path("lib/node_modules/specctl");
  const bytes = readdirSync(installed, { recursive: true }).reduce(
    (sum, name) => sum + statSync(join(installed, name)).size,
    0,
  );
  expect(bytes).toBeLessThan(15_000_000);
  expect(readFileSync(join(installed, "dist/THIRD-PARTY-LICENSES.txt"), "utf8")).toMatch(
    /^commander [\s\S]*^markdown-it /m,
  );
});

test("a git URL installs as a dependency, whose library runs the documented example and has types", () => {
  const example = /```js\n([\s\S]*?)```/.exec(readFileSync(join(CHECKOUT, "docs/library.md"), "utf8"))[1];
  const misuse = '// @ts-expect-error\nawait checkpoint(workspace, { type: "paused", next: "x" });\n';
  const user = project({ "package.json": "{}", "example.mjs": example, "typed.mts": example + misuse });
  expect(npm(user.root, "install", gitUrl()).status).toBe(0);
  expectWholeLife(user.path("node_modules/.bin/specctl"));
  const node = (...args) => spawnSync(process.execPath, args, { cwd: user.root, env, encoding: "utf8" }).stdout;
  expect(node("example.mjs")).toBe("vague_next_action\nnew\n");
  expect(node("-p", 'typeof require("specctl").resume')).toBe("function\n");
  const types = ["--typeRoots", join(CHECKOUT, "node_modules/@types"), "--types", "node"];
  expect(
    node(
      join(CHECKOUT, "node_modules/typescript/bin/tsc"),
      "--noEmit",
      "--strict",
      "--module",
      "nodenext",
      ...types,
      "typed.mts",
    ),
  ).toBe("");
});

test("a global install from a git URL works, or fails with a command that does", () => {
  const home = project();
  const { status, stderr } = npm(home.root, "install", "-g", "--prefix", home.root, gitUrl());
  if (status === 0) expectWholeLife(home.path("bin/specctl"));
  else expect(stderr).toContain('npm install -g "./$(npm pack --silent <git url>)"');
});
