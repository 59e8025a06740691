import { expect, test } from "vitest";
import { project } from "../support/project.js";
import stored from "./format-1-readings.json";

// The first release wrote these specs, and gave these answers. Their lists hold lines that are now read otherwise.

test("ids, proofs, approvals and the batch keep their meaning, before a write and after", async () => {
  const repo = project(stored.files);
  for (const _ of ["before", "after"]) {
    const { tasks, gates } = await repo.json("task", "list", "open");
    expect(tasks).toMatchObject(stored.tasks);
    expect(gates).toMatchObject(stored.gates);
    expect(tasks.flatMap(({ doubts }) => doubts)).toEqual([]);
    expect(await repo.json("resume", "open")).toMatchObject({ verdict: stored.verdict, batch: "B1: Setup" });
    expect((await repo.json("validate", "open")).findings.map(({ rule }) => rule)).toEqual(["unread_gate"]);
    await repo.specctl("note", "open", "A write");
  }
  expect((await repo.json("task", "add", "open", "More")).task).toMatchObject({ id: "T3", batch: "B1: Setup" });
  await repo.checkpoint("open", "--batch", "B2: Polish");
  expect((await repo.json("status", "open")).batch).toBe("B2");
  expect(repo.read("specs/active/open/tasks.md").match(/### Batch/g)).toHaveLength(2);
});

test("a completed spec stays completed, with warnings of what was not read", async () => {
  const repo = project(stored.files);
  await repo.specctl("note", "shut", "A write");
  expect(await repo.json("resume", "shut")).toMatchObject({
    status: "completed",
    verdict: "fresh",
    start_with: { kind: "finish" },
  });
  expect((await repo.json("validate", "shut")).findings.map(({ rule }) => rule).sort()).toEqual([
    "escaped_box",
    "uncounted_box",
    "unread_gate",
    "unread_gate",
  ]);
  await repo.specctl("archive", "shut");
});
