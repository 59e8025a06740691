import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { eventually, jobsProject } from "../support/jobs.js";
import { CHECKOUT } from "../support/project.js";

const EXAMPLES = [
  ...readFileSync(join(CHECKOUT, "references/weak-connection.md"), "utf8").matchAll(/^```sh\n(.*?)^```/gms),
].map(([, script]) => script);
const unclaimed = new Set(EXAMPLES);
const hasUtilLinux = ["flock", "setsid"].every((program) => spawnSync(program, ["--version"]).status === 0);

/** The one example that holds this text. */
function example(text) {
  const [script, ...others] = EXAMPLES.filter((each) => each.includes(text));
  if (!script || others.length > 0) throw new Error(`not exactly one example holds: ${text}`);
  unclaimed.delete(script);
  return script;
}

const [on, off] = [example("weak-connection on"), example("weak-connection off")];
const [rename, upload, repeatable] = [example("sort -u"), example("cksum"), example("grep -qxF")];
const [start, wait, ordered, look] = ["--detach", "--wait --timeout", "set -e", "specctl resume"].map(example);
const [install, startPlain, lookPlain] = ["flock -w", "starting migrate", "tail -n 5"].map(example);

async function host() {
  const repo = await jobsProject();
  for (const name of ["fetch", "backup", "migrate"]) repo.program(`${name}.sh`, `#!/bin/sh\nexec ./hold ${name}\n`);
  const sh = async (script, env) => {
    const { code, output } = await repo.shell(script, env).ended;
    expect(code, output).toBe(0);
    return output;
  };
  return { repo, sh };
}

test("every example is run by a test here", () => {
  expect([...unclaimed]).toEqual([]);
});

test("the mode goes on and off", async () => {
  const { sh } = await host();
  expect(await sh(on)).toContain("is on");
  expect(await sh(off)).toContain("is off");
});

test("a write that fails leaves the old file whole", async () => {
  const { repo, sh } = await host();
  repo.write("names.txt", "b\na\nb\n");
  await sh(rename);
  repo.remove("names.txt");
  expect((await repo.shell(rename).ended).code).not.toBe(0);
  expect(repo.read("sorted.txt")).toBe("a\nb\n");
});

test("an upload that is cut short is not renamed", async () => {
  const { repo, sh } = await host();
  repo.program("bin/ssh", '#!/bin/sh\ncd "$1" && head -c "$BYTES" | sh -c "$2"\n');
  repo.write("app.conf", "workers = 2\n");
  repo.write("remote/app.conf", "old\n");
  expect((await repo.shell(upload, { HOST: "remote", BYTES: "4" }).ended).code).toBe(1);
  expect(repo.read("remote/app.conf")).toBe("old\n");
  await sh(upload, { HOST: "remote", BYTES: "999" });
  expect(repo.read("remote/app.conf")).toBe("workers = 2\n");
});

test("the repeatable steps do only what is missing", async () => {
  const { repo, sh } = await host();
  const files = {
    "app.conf": "",
    "in/a.csv": "2\n1\n",
    "in/b.csv": "4\n3\n",
    "out/a.csv": "kept\n",
    "out/b.csv.tmp": "3",
  };
  for (const [name, content] of Object.entries(files)) repo.write(name, content);
  await sh(repeatable + repeatable);
  expect(repo.read("app.conf")).toBe("workers = 4\n");
  expect(repo.contents("out")).toEqual({ "out/a.csv": "kept\n", "out/b.csv": "3\n4\n" });
});

test("a job that is sent twice runs once", async () => {
  const { repo, sh } = await host();
  await sh(start + start);
  expect(await sh(look)).toMatch(/fetch +running/);
  repo.release("fetch");
  expect(await sh(wait)).toMatch(/fetch +succeeded/);
  expect(repo.lines("fetch.starts")).toHaveLength(1);
});

test("a script that is run again after a drop does each thing once", async () => {
  const { repo, sh } = await host();
  repo.release("backup");
  const dropped = repo.shell(on + ordered);
  await eventually(() => repo.lines("migrate.starts")).toHaveLength(1);
  dropped.signalGroup("SIGHUP");
  await dropped.ended;
  repo.release("migrate");
  await sh(ordered + ordered);
  expect([repo.lines("backup.starts").length, repo.lines("migrate.starts").length]).toEqual([1, 1]);
  expect(repo.reading().events.filter(({ event }) => event === "checkpoint")).toHaveLength(1);
});

test.runIf(hasUtilLinux)("the plain runner survives a hang-up, and runs a step once", async () => {
  const { repo, sh } = await host();
  const dropped = repo.shell(`${install + startPlain}./hold terminal`);
  await eventually(() => [...repo.lines("migrate.starts"), ...repo.lines("terminal.starts")]).toHaveLength(2);
  dropped.signalGroup("SIGHUP");
  await dropped.ended;
  expect(await sh(startPlain)).toBe("running\n");
  repo.release("migrate");
  await eventually(() => sh(lookPlain)).toMatch(
    /starting migrate.*\nsucceeded\nworking on migrate\nfinished migrate\n$/s,
  );
  expect(await sh(startPlain)).toBe("succeeded\n");
  expect(repo.lines("migrate.starts")).toHaveLength(1);
});

test.runIf(hasUtilLinux)("the plain runner tells a failure from a loss", async () => {
  const { repo, sh } = await host();
  expect(await sh(`${install}./step a`)).toBe("not started\n");
  await sh("./step a sh -c 'exit 3'; ./step b sh -c 'kill -9 $PPID'");
  await eventually(() => sh("./step a; ./step b")).toBe("failed with exit 3\nlost\n");
  expect(existsSync(repo.path(".steps/b/exit"))).toBe(false);
});
