import { expect, test } from "vitest";
import { gitProject, project, TASKS, withSpec } from "../../support/project.js";

const ready = async (repo) => (await repo.json("task", "list", "--ready")).tasks.map(({ id }) => id);

test("the order is required first, then batch, priority, then file, with subtasks before their parent", async () => {
  const tasks =
    "- [ ] T1 a\n  - priority: critical\n### Batch B2\n- [ ] T2 b\n  - [ ] T3 c\n- [ ] T4 d\n  - [ ]* T5 e\n- [ ] T6 f\n  - priority: high\n- [ ] T7 g\n  - blocked_by: T1\n  - [ ] T8 h\n";
  const repo = await withSpec(project(), tasks);
  await repo.checkpoint("--batch", "B2");
  expect(await ready(repo)).toEqual(["T6", "T3", "T4", "T1", "T5"]);
});

test("task add carries the numbering on, and writes its fields", async () => {
  const repo = await withSpec(project(), "- [ ] T009 a\n");
  await repo.specctl(
    "task",
    "add",
    "demo",
    "b",
    "--blocked-by",
    "t009",
    "--discovered-from",
    "T009",
    "--verify",
    "echo `date`",
    "--priority",
    "low",
  );
  expect(repo.read(TASKS)).toContain(
    "- [ ] T010 b\n  - verify: `` echo `date` ``\n  - blocked_by: T009\n  - discovered_from: T009\n  - priority: low\n",
  );
  repo.edit(TASKS, /- \[ \] T010[\s\S]*/, "");
  expect((await repo.json("task", "add", "c", "--batch", "B2")).task).toMatchObject({ id: "T011", batch: "B2" });
});

test("dependencies are added and removed a line at a time, and a cycle is shown", async () => {
  const repo = await withSpec(project(), "- [ ] T1 a\n- [ ] T2 b\n- [ ] T3 c\n");
  const before = repo.read(TASKS);
  await repo.specctl("dep", "add", "T2", "T1");
  await repo.specctl("dep", "add", "T3", "T2");
  await repo.specctl("dep", "add", "T1", "T3", "--type", "discovered-from");
  expect(await ready(repo)).toEqual(["T1"]);
  expect((await repo.envelope("dep", "add", "T1", "T3")).error.message).toBe(
    "that would make a cycle: T1 → T3 → T2 → T1",
  );
  expect((await repo.envelope("dep", "add", "T1", "T9")).error.message).toContain("candidates: T1, T2, T3");
  for (const args of [
    ["T2", "T1"],
    ["T3", "T2"],
    ["T1", "T3", "--type", "discovered-from"],
  ])
    await repo.specctl("dep", "rm", ...args);
  expect(repo.read(TASKS)).toBe(before);
});

test("a failed task goes to the back, and at the cap waits for a reset", async () => {
  const repo = await withSpec(project({ "specctl.json": '{"retry_cap": 2}' }), "- [ ] T1 a\n- [ ] T2 b\n");
  await repo.specctl("task", "start", "T1");
  expect((await repo.json("task", "fail", "T1", "--failure", "Timed out")).task).toMatchObject({
    state: "failed",
    claimed_by: null,
  });
  expect(await ready(repo)).toEqual(["T2", "T1"]);
  await repo.specctl("task", "fail", "T1", "--failure", "Timed out again");
  await repo.specctl("task", "drop", "T2", "--reason", "Not needed");
  expect(await repo.json("task", "next")).toMatchObject({
    task: null,
    reason: "T1 (failed 2 times, and needs a reset)",
  });
  await repo.specctl("task", "reset", "T1");
  expect(await ready(repo)).toEqual(["T1"]);
});

test("dropped and optional tasks hold nothing back, and a new one reopens the spec", async () => {
  const repo = await withSpec(project(), "- [ ] T1 a\n- [ ]* T2 b\n  - blocked_by: T1\n");
  await repo.specctl("task", "drop", "T1", "--reason", "Not needed");
  expect(await ready(repo)).toEqual(["T2"]);
  await repo.specctl("set-status", "--status", "completed");
  await repo.specctl("task", "add", "One more");
  expect(await repo.json("status")).toMatchObject({ status: "in_progress", next_action: "T3 One more" });
});

test("a gate holds every way forward until it is approved, and its approval does not pass to another", async () => {
  const repo = await withSpec(project(), "- [x] T1 a\n\n**GATE**: Review the core\n\n- [ ] T2 b\n");
  expect((await repo.json("task", "next")).reason).toContain("gate G1");
  expect(await repo.specctl("resume")).toContain("Stop and ask: gate G1");
  for (const args of [
    ["task", "start", "T2"],
    ["task", "done", "T2", "--evidence", "x"],
    ["checkpoint", "--type", "done", "--next", "Ship", "--task", "T2"],
  ]) {
    expect((await repo.envelope(...args)).error.code).toBe("gate_waiting");
  }
  await repo.specctl("gate", "approve", "--actor", "reviewer");
  expect((await repo.json("log")).events.at(-1)).toMatchObject({
    event: "gate",
    actor: "reviewer",
    text: "Review the core",
  });
  expect(await ready(repo)).toEqual(["T2"]);
  repo.edit(TASKS, "**GATE**", "GATE: Sign it off\n\n**GATE**");
  expect((await repo.json("task", "list")).gates.map(({ approved }) => approved)).toEqual([false, true]);
});

test("discover gives the evidence for tasks that look done, and ticks none", async () => {
  const tasks =
    "- [ ] T1 a\n  - files: src/a.ts\n- [ ] T2 b\n- [ ] T3 Encode quoted fields\n- [ ] T4 d\n- [ ] T5 e\n  - files: src/e.ts\n- [ ] T20 f\n";
  const repo = await withSpec(gitProject(), tasks);
  repo.commitAll("Begin the work");
  const commit = (name, message) => [repo.write(name, message), repo.commitAll(message)];
  commit("specs/active/demo/notes.md", "Plan T20");
  commit("src/a.ts", "First");
  commit("b", "Finish T2.");
  commit("c", "Encoding of quoted field");
  repo.git("switch", "-qc", "task/T4");
  commit("d", "Other");
  repo.git("switch", "-q", "main");
  repo.git("merge", "-q", "task/T4");
  repo.git("branch", "task/T5");
  repo.write("src/e.ts", "not committed");
  const found = (await repo.json("task", "discover")).tasks.map(({ id, evidence }) => [
    id,
    ...evidence.map(({ kind }) => kind),
  ]);
  expect(found).toEqual([
    ["T1", "files"],
    ["T2", "id"],
    ["T3", "words"],
    ["T4", "branch"],
  ]);
  expect((await repo.json("status")).tasks.done).toBe(0);
});

test("a field never takes the gate or the prose below it", async () => {
  const tasks =
    "- [x] T0 z\n- [ ] T1 a\n  - blocked_by: T0\nGATE: Ask\n- [ ] T2 b\n  - verify: `false`\nGATE: Ask again\n\n### [ ] T3 c\nImportant prose.\n";
  const repo = await withSpec(project(), tasks);
  for (const args of ["dep add T1 T2", "task drop T3 --reason Later", "task reset T3"])
    await repo.specctl(...args.split(" "));
  expect(repo.read(TASKS)).toMatch(/blocked_by: T0, T2\nGATE: Ask\n[\s\S]*T3 c\n+Important prose.\n/);
  expect((await repo.json("task", "list")).tasks[2].verify).toEqual(["false"]);
});

test("an approval stays with its gate among others of the same words", async () => {
  const repo = await withSpec(project(), "- [ ] T1 a\n\nGATE: Go on?\n\n- [ ] T2 b\n");
  const approvals = async () => (await repo.json("task", "list")).gates.map(({ approved }) => approved);
  await repo.specctl("gate", "approve");
  repo.edit(TASKS, "- [ ] T1", "GATE: Go on?\n\n- [ ] T1");
  expect(await approvals()).toEqual([false, true]);

  repo.write(TASKS, "GATE: Sure?\n\n- [ ] T1 a\n\nGATE: Sure?\n\n- [ ] T2 b\n");
  await repo.specctl("gate", "approve");
  repo.write(TASKS, "GATE: Sure?\n\n- [ ] T2 b\n");
  expect(await approvals()).toEqual([false]);
});

test("a cycle through a subtask is refused", async () => {
  const repo = await withSpec(project(), "- [ ] T1 a\n  - blocked_by: T2\n  - [ ] T1.1 part\n- [ ] T2 b\n");
  expect((await repo.envelope("dep", "add", "T2", "T1.1")).error.message).toContain("T2 → T1.1 → T2");
});

test("a new task may bring its own id, and name files that are yet to be made", async () => {
  const repo = await withSpec(project({ "src/old.ts": "" }), "- [ ] T1 a\n- [ ] T2 b\n");
  await repo.run(["task", "add", "T9 Mine", "--file", "new.ts", "--blocked-by", "T1,T2"], { cwd: "src" });
  expect((await repo.json("task", "list")).tasks[2]).toMatchObject({
    id: "T9",
    text: "Mine",
    files: ["src/new.ts"],
    blocked_by: ["T1", "T2"],
  });
});

test("work that is added after completion holds the archive back", async () => {
  const repo = await withSpec(project(), "- [x] T1 a\n");
  await repo.specctl("set-status", "--status", "completed");
  repo.edit(TASKS, "T1 a\n", "T1 a\n- [ ] T2 b\n");
  expect((await repo.envelope("archive", "demo")).error.message).toContain("1 task is open (T2)");
});
