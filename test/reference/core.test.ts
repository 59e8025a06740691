import { cpSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { completeTask, init, listTasks, resetTask, status } from "../../src/index.js";
import { readTasks } from "../../src/spec/tasks/read.js";
import { findTask } from "../../src/spec/tasks/tasks.js";
import { CHECKOUT, project, TASKS } from "../support/project.js";

const REFERENCE = process.env.SPECCTL_REFERENCE ?? resolve(CHECKOUT, "../shared");
const rows = readFileSync(join(REFERENCE, "corpus/expected.tsv"), "utf8")
  .trim()
  .split("\n")
  .slice(1)
  .map((row) => row.split("\t"));

test.each(rows)(
  "%s has %s tasks, %s done; each id is accepted back, and a tick changes one mark",
  async (folder, total, done) => {
    const repo = project();
    const workspace = repo.workspace();
    await init(workspace, { id: "demo", title: "Demo" });
    cpSync(join(REFERENCE, "corpus", folder, "tasks.md"), repo.path(TASKS));
    expect((await status(workspace)).data.tasks).toEqual({ total: Number(total), done: Number(done) });

    const { tasks } = (await listTasks(workspace)).data;
    const plan = { id: "demo", tasks: readTasks(repo.read(TASKS).replace(/^\ufeff/, "")) };
    expect(tasks.map(({ id }) => findTask(plan, id).line)).toEqual(tasks.map(({ line }) => line));
    const task = tasks.find(({ state }) => state !== "done") ?? tasks[0];
    if (!task) return;
    if (task.state === "done") await resetTask(workspace, { task: task.id });
    const before = repo.bytes(TASKS).toString("latin1").split("\n");
    await completeTask(workspace, { task: task.id, evidence: ["Seen"], allowVerify: false });
    before[task.line - 1] = before[task.line - 1].replace(/\[[^\]]*\]/, "[x]");
    expect(repo.bytes(TASKS).toString("latin1")).toBe(before.join("\n"));
  },
);

test("a workspace of the Python tool reads without a write, and keeps its whole history", async () => {
  const repo = project();
  cpSync(join(REFERENCE, "samples/python-workspace"), repo.root, { recursive: true });
  const before = repo.contents();
  for (const args of ["status", "resume", "log", "list --all", "task list", "doctor", "validate login-audit"])
    await repo.specctl(...args.split(" "));
  expect(await repo.json("status")).toMatchObject({
    title: "Export invoices as CSV – März",
    status: "blocked",
    batch: "B2",
    tasks: { total: 4, done: 2 },
  });
  expect(repo.contents()).toEqual(before);

  for (let round = 0; round < 6; round++) await repo.checkpoint();
  expect((await repo.json("log")).events.filter(({ event }) => event === "checkpoint")).toHaveLength(13);
  expect((await repo.json("validate", "--all", "--strict")).findings).toEqual([]);
});
