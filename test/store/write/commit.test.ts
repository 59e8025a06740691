import { execFileSync } from "node:child_process";
import { appendFileSync, cpSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { doctor, init, list, log, note, restore, validate } from "../../../src/index.js";
import { fault } from "../../support/faults.js";
import {
  CHECKOUT,
  ENV,
  HANDOFF,
  JOURNAL,
  META,
  Project,
  project,
  SPEC,
  TASKS,
  withSpec,
} from "../../support/project.js";
import { pythonProject } from "../../support/python.js";

const CHECKPOINT = ["checkpoint", "--type", "done", "--next", "Fire the kiln", "--task", "T2", "--batch", "B2"];

/** The state as the next command sees it. */
async function observe(repo) {
  const [spec] = (await list(repo.workspace(), { all: true })).data.specs;
  if (!spec) return null;
  const { location, status, batch, next_action, blockers, tasks, error } = spec;
  const { events } = (await log(repo.workspace(), { id: "demo" })).data;
  return {
    location,
    status,
    batch,
    next_action,
    blockers,
    tasks,
    error,
    checkpoints: events.filter(({ event }) => event === "checkpoint").length,
  };
}

function copyOf(repo) {
  const copy = new Project();
  cpSync(repo.root, copy.root, { recursive: true });
  return copy;
}

async function edited() {
  const repo = await withSpec(project(), "- [x] T1 a\n- [ ] T2 b\n");
  repo.edit(HANDOFF, "Blockers\n\n- None", "Blockers\n\n- Typed by hand");
  repo.edit(META, '"draft"', '"ready"');
  return repo;
}

async function completed() {
  const repo = await withSpec(project(), "- [x] T1 a\n");
  await repo.specctl("set-status", "--status", "completed");
  return repo;
}

async function linked(list) {
  const repo = project({ ".kiro/specs/demo/tasks.md": list });
  await repo.specctl("import", "--link");
  return repo;
}

describe.each(["kill", "full"])("a fault (%s) at every step leaves the old state or the new one", (mode) => {
  test.each([
    ["init", project, ["init", "demo", "--title", "Demo"]],
    ["checkpoint", edited, CHECKPOINT],
    ["archive", completed, ["archive", "demo"]],
    ["a tick in a linked list", () => linked("- [x] T1 a\n- [ ] T2 b\n"), CHECKPOINT.slice(0, -2)],
    ["archiving a linked spec", () => linked("- [x] T1 a\n"), ["archive", "demo", "--force", "--reason", "Enough"]],
    ["migration", pythonProject, CHECKPOINT],
  ])("%s", async (_, make, args) => {
    const start = await make();
    const finish = copyOf(start);
    await finish.specctl(...args);
    const [before, after] = [await observe(start), await observe(finish)];
    const seen = new Set();

    for (let step = 1; ; step++) {
      const repo = copyOf(start);
      const { code, stderr } = await repo.run(args, fault({ mode, step }));
      if (!stderr.includes("fault injected")) break;
      const state = await observe(repo);
      expect(code === 0 ? [after] : code === 1 ? [before] : [before, after], `step ${step}`).toContainEqual(state);
      expect(stderr).not.toMatch(/\n\s+at /);
      seen.add(JSON.stringify(state));

      // The next write recovers by itself.
      if (state === null) await init(repo.workspace(), { id: "demo", title: "Demo" });
      if (state?.location === "archive") await restore(repo.workspace(), { id: "demo" });
      await note(repo.workspace(), { text: "Recovered" });
      if (state?.location === "active") expect(await observe(repo), `step ${step}`).toEqual(state);
      const { findings } = (await validate(repo.workspace())).data;
      expect(
        findings.filter(({ rule }) => rule !== "stale"),
        `step ${step}`,
      ).toEqual([]);
      expect((await doctor(repo.workspace(), { fix: true })).failure).toBeUndefined();
    }
    expect(seen.size).toBe(2);
  });
});

test("a short soak of real kills loses no acknowledged checkpoint", () => {
  const report = execFileSync(process.execPath, ["scripts/soak.mjs", "25"], {
    cwd: CHECKOUT,
    env: ENV,
    encoding: "utf8",
  });
  expect(report).toMatch(/^25 kills.* 0 lost/);
});

test("an editor's save during a write is kept, and the edit is made again", async () => {
  const repo = await withSpec(project(), "- [ ] T2 b\n");
  await repo.run(
    ["task", "done", "T2", "--evidence", "x"],
    fault({ mode: "editor", file: repo.path(TASKS), text: "- [ ] T3 typed meanwhile\n" }),
  );
  expect(repo.read(TASKS)).toContain("- [x] T2 b\n- [ ] T3 typed meanwhile\n");
  expect((await repo.json("validate", "--strict")).findings).toEqual([]);
});

test("a torn last line is set aside by the next write", async () => {
  const repo = await withSpec(project());
  appendFileSync(repo.path(JOURNAL), Buffer.from('{"id":"図').subarray(0, -1));
  await repo.checkpoint();
  expect(
    repo
      .read(JOURNAL)
      .trimEnd()
      .split("\n")
      .map((line) => JSON.parse(line).event),
  ).toEqual(["init", "checkpoint"]);
  expect(Object.values(repo.contents("specs/.local/replaced"))).toEqual(['{"id":"\xe5\x9b']);
});

test("a read-only checkout can be read, and refuses a write clearly", async () => {
  const repo = await edited();
  expect((await repo.run(["resume"], fault({ mode: "readonly" }))).code).toBe(0);
  expect(await repo.run(CHECKPOINT, fault({ mode: "readonly" }))).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("fix: work in a writable checkout"),
  });
});

test("a refused move is retried, and if it stays refused the spec stays whole", async () => {
  const repo = await completed();
  const before = repo.contents(SPEC);
  expect(await repo.run(["archive", "demo"], fault({ mode: "move", times: 1000 }))).toMatchObject({
    code: 1,
    stdout: "",
  });
  expect(repo.contents(SPEC)).toEqual(before);
  expect((await repo.run(["archive", "demo"], fault({ mode: "move", times: 2 }))).stdout).toMatch(/^Archived/);
});
