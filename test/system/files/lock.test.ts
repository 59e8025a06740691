import { expect, test } from "vitest";
import { fault } from "../../support/faults.js";
import { project, withSpec } from "../../support/project.js";

const FALLBACK = fault({ no_addon: 1 });
const checkpointArgs = (index) => ["checkpoint", "--type", "done", "--next", `Step ${index}`];

test.each([
  ["the kernel lock", () => ({})],
  ["the fallback and the kernel lock mixed", (index) => (index % 4 ? FALLBACK : {})],
])("forty processes that checkpoint at once are all kept, under %s", async (_, optionsFor) => {
  const repo = await withSpec(project());
  const results = await Promise.all(
    Array.from({ length: 40 }, (_, index) => repo.run(checkpointArgs(index), optionsFor(index))),
  );
  expect(results.map(({ code }) => code)).toEqual(Array(40).fill(0));
  expect(new Set((await repo.json("log")).events.slice(1).map((event) => event.next_action)).size).toBe(40);
  expect((await repo.json("validate")).findings.map(({ rule }) => rule)).toEqual(["no_tasks"]);
});

test("twenty processes tick twenty tasks, and readers meanwhile find nothing wrong", async () => {
  const ids = Array.from({ length: 20 }, (_, index) => `T${index + 1}`);
  const repo = await withSpec(project(), ids.map((id) => `- [ ] ${id} work\n`).join(""));
  await Promise.all(
    ids.flatMap((id) => [repo.specctl("task", "done", id, "--evidence", "Seen"), repo.specctl("validate", "--strict")]),
  );
  expect((await repo.json("status")).tasks).toEqual({ total: 20, done: 20 });
  expect((await repo.json("log")).events.filter(({ event }) => event === "task")).toHaveLength(20);
});

test("of eight that start one spec at once, one succeeds", async () => {
  const repo = project();
  const results = await Promise.all(
    Array.from({ length: 8 }, (_, index) => repo.envelope("init", index % 2 ? "demo" : "DEMO", "--title", "T")),
  );
  expect(results.map(({ error }) => error?.code ?? "made").sort()).toEqual([...Array(7).fill("exists"), "made"]);
});

test.each([
  ["kernel", {}],
  ["portable", { no_addon: 1 }],
])("a killed holder of the %s lock holds nobody up", async (kind, settings) => {
  const repo = await withSpec(project());
  const holder = repo.start(checkpointArgs(1), fault({ mode: "hang", ...settings }));
  await expect.poll(() => holder.output.stderr, { timeout: 60_000 }).toContain("holding");
  const waiter = repo.run(checkpointArgs(2), fault(settings));
  holder.child.kill("SIGKILL");
  expect((await waiter).code).toBe(0);
  expect(JSON.parse((await repo.run(["doctor", "--json"], fault(settings))).stdout).data.lock).toBe(kind);
});
