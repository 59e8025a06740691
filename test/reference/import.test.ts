import { cpSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { validate } from "../../src/features/health/validate.js";
import { importSpecs } from "../../src/features/import/import.js";
import { restore } from "../../src/features/lifecycle/archive.js";
import { lint } from "../../src/features/lint/lint.js";
import { resume } from "../../src/features/resume/resume.js";
import { REFERENCE, ROWS } from "../support/corpus.js";
import { project } from "../support/project.js";

test.each(ROWS)("%s imports as one spec with %s tasks, %s done", async (folder, total, done, _, path) => {
  const made = project();
  cpSync(join(REFERENCE, "corpus", folder), made.path(dirname(path)), { recursive: true });
  const workspace = made.workspace();
  const { imported, skipped } = (await importSpecs(workspace)).data;
  expect(skipped).toEqual([]);
  expect(imported).toMatchObject([{ format: folder.split("/")[0] }]);
  const { data } = await resume(workspace, { id: imported[0].id });
  expect(data.tasks).toEqual({ total: Number(total), done: Number(done) });
  expect(data.brief).toMatch(/## Start with\n- (?!No next action)/);
  expect(made.bytes(`${data.path}/tasks.md`).equals(made.bytes(path))).toBe(true);
  expect((await validate(workspace, { all: true })).failure).toBeUndefined();
  const { findings } = (await lint(workspace, { all: true })).data;
  expect(findings.filter(({ rule }) => rule === "not_linted" || rule === "unknown_requirement")).toEqual([]);
});

test.each(ROWS)("%s, linked, shares its ticks", async (folder, total, done, _, path) => {
  const made = project();
  cpSync(join(REFERENCE, "corpus", folder), made.path(dirname(path)), { recursive: true });
  const [workspace, original] = [made.workspace(), made.bytes(path)];
  const [{ id, location }] = (await importSpecs(workspace, { link: true })).data.imported;
  if (location === "archive") await restore(workspace, { id });
  const resumed = async () => (await resume(workspace, { id })).data;
  expect([(await resumed()).tasks, made.bytes(path)]).toEqual([{ total: Number(total), done: Number(done) }, original]);
  expect((await validate(workspace, { all: true })).failure).toBeUndefined();
  if (total === "0") return;

  // Many lists are finished, so the work begins again.
  made.write(path, Buffer.from(original.toString("latin1").replace(/\[[xX]\]/g, "[ ]"), "latin1"));
  const { tasks, start_with } = await resumed();
  expect([tasks.done, start_with.kind]).toEqual([0, expect.stringMatching(/^(?:task|continue)$/)]);
  const before = made.bytes(path);
  await made.specctl("task", "done", id, start_with.task, "--verify", "true");
  const after = made.bytes(path);
  expect([after.length, after.filter((byte, at) => byte !== before[at]).length]).toEqual([before.length, 1]);
  made.write(path, original);
  expect((await resumed()).tasks.done).toBe(Number(done));
});

test.each([
  ["dev-workflow", "rate-limits", ["done", "open", "open"], /^Return 429/],
  ["dot-spec", "EPIC-search", ["done", "in_progress", "open"], /^TASK-search-2/],
  ["workflow-state", "F-02", ["done", "open", "open"], /^Implement T-F-02-002/],
])("the %s sample imports with its tasks and its next action", async (sample, id, states, action) => {
  const made = project();
  cpSync(join(REFERENCE, "samples", sample), made.root, { recursive: true });
  await made.specctl("import");
  await made.specctl("validate", "--all");
  expect((await made.json("task", "list", id)).tasks.map(({ state }) => state)).toEqual(states);
  expect((await made.json("resume", id)).next_action).toMatch(action);
});
