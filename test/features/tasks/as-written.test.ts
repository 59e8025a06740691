import { format } from "prettier";
import { expect, test } from "vitest";
import { project, TASKS, withSpec } from "../../support/project.js";

const TWO = "- [ ] T1 Read it\n- [ ] T2 Parse it\n";
const refusal = async (repo, ...args) => (await repo.envelope(...args)).error;

test("what is not obeyed reaches resume and validate, with its line and the form to write", async () => {
  const repo = await withSpec(project(), "- [ ] T1 Read it (after T9)\n  - verfy: npm test\n\nGate: legal agrees\n");
  const expected = [
    ["dangling_dependency", 9, "correct or remove"],
    ["verify_not_command", 10, "- verify: `command`"],
    ["unread_gate", 12, "GATE: …"],
  ];
  const { warnings } = await repo.envelope("resume");
  const { findings } = await repo.json("validate");
  for (const [code, line, form] of expected) {
    expect(warnings).toContainEqual({ code, message: expect.stringMatching(`tasks.md:${line}: .*${form}`) });
    expect(findings).toContainEqual(expect.objectContaining({ rule: code, line, fix: expect.stringContaining(form) }));
  }
});

test("a box that is not counted holds completion until it is mended", async () => {
  const repo = await withSpec(project(), "- [x] T1 Read it\n\n• [ ] Parse it\n");
  expect((await refusal(repo, "set-status", "--status", "completed")).message).toContain("(line 11)");
  repo.edit(TASKS, "• [ ]", "- [x]");
  await repo.specctl("set-status", "--status", "completed");
});

test("gates, approvals and proofs come through Prettier", async () => {
  const long = "Finance and legal have both read the list of columns, and agree that it holds no personal data";
  const repo = await withSpec(
    project(),
    `- [ ] T1 Read it\nGATE: ${long}\n- [ ] T2 Log in with\nGATE: Ada agrees\n- [ ] T3 Ship it\n`,
  );
  await repo.specctl("task", "done", "T1", "--evidence", "Seen");
  await repo.specctl("gate", "approve");
  repo.write(TASKS, await format(repo.read(TASKS), { parser: "markdown", proseWrap: "always" }));
  expect(await repo.json("task", "list")).toMatchObject({
    tasks: [{ proof: "evidenced" }, { text: "Log in with", ready: true }, { waiting: "waits for gate G2" }],
    gates: [{ text: long, approved: true }, { approved: false }],
  });
  await repo.specctl("task", "done", "T2", "--evidence", "Seen");
  expect((await refusal(repo, "task", "start", "T3")).code).toBe("gate_waiting");
});

test.each([
  ["\n  - **Depends on**: T1, T2", "\n  - **Depends on**: T2"],
  ["\n  - _Requires: T1, T2_", "\n  - _Requires: T2_"],
  ["\n  - requires: T1, Node 20", "\n  - requires: Node 20"],
  ["\n  - blocked_by:\n    - T1\n    - T2", "\n  - blocked_by:\n    - T2"],
  ["\n  - Depends on T1", ""],
])("dep rm takes T1 out of %j, and dep add brings it back", async (before, after) => {
  const repo = await withSpec(project(), `${TWO}- [ ] T3 Ship it${before}\n`);
  await repo.specctl("dep", "rm", "T3", "T1");
  expect(repo.read(TASKS).split("Ship it")[1]).toBe(`${after}\n`);
  expect((await repo.json("dep", "add", "T3", "T1")).task.blocked_by).toContain("T1");
});

test.each([" (blocked by T1)", "\n  - depends on: T1-T2", " (after T1)\n  - blocked_by: T1", "\n\nT1 blocks T3"])(
  "dep rm refuses %j, and changes nothing",
  async (words) => {
    const repo = await withSpec(project(), `${TWO}- [ ] T3 Ship it${words}\n`);
    const before = repo.read(TASKS);
    expect((await refusal(repo, "dep", "rm", "T3", "T1")).code).toBe("dependency_in_text");
    expect(repo.read(TASKS)).toBe(before);
  },
);

test("a task that is struck out keeps its id, is not offered, and holds nothing back", async () => {
  const repo = await withSpec(project(), "- [ ] T1 Old idea\n- [ ] T2 Parse it (after T1)\n");
  await repo.checkpoint();
  repo.edit(TASKS, "T1 Old idea", "~~T1 Old idea~~");
  expect((await repo.json("task", "next")).task.id).toBe("T2");
  expect((await refusal(repo, "task", "reset", "T1")).fix).toContain("take out the ~~ at line 9");
});

test("a name that looks like an id stays in the text, and still names its task", async () => {
  const repo = await withSpec(project(), "- [ ] e2e tests\n- [ ] UTF-8 names\n- [ ] A2 paper\n");
  expect((await repo.json("task", "add", "More")).task.id).toBe("T1");
  const { task } = await repo.json("task", "done", "A2", "--evidence", "Seen");
  repo.edit(TASKS, "- [ ] T1", "- [ ] A3 paper too\n- [ ] T1");
  expect((await repo.json("task", "list")).tasks[2]).toMatchObject({
    id: task.id,
    text: "A2 paper",
    proof: "evidenced",
  });
});

test.each(["### Batch B1: Setup", "## Batch B1", "### Batch: B1"])("%s gets no second heading", async (heading) => {
  const repo = await withSpec(project(), TWO);
  repo.edit(TASKS, "### Batch B1", heading);
  await repo.checkpoint("--batch", "B1");
  expect((await repo.json("task", "add", "More")).task.batch).toBe("B1");
  await repo.checkpoint("--batch", "B2: Polish");
  expect((await repo.json("task", "add", "Still more")).task.batch).toBe("B2: Polish");
  expect((await repo.json("validate", "--strict")).findings).toEqual([]);
  expect(repo.read(TASKS).match(/^#+ Batch/gm)).toHaveLength(2);
});
