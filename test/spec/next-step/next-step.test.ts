import { expect, test } from "vitest";
import { gitProject, HANDOFF, META, project, TASKS, withSpec } from "../../support/project.js";

const THREE = "- [ ] T1 Write the encoder\n- [ ] T2 Page the query\n- [ ] T3 Add the route\n";
const done = (task) => ["task", "done", task, "--evidence", "Seen"];
const next = (text) => ["checkpoint", "--type", "done", "--next", text];
const blocked = (blocker) => ["checkpoint", "--type", "blocked", "--blocker", blocker, "--next", "Ask operations"];
const start = (task, ...flags) => ["task", "start", task, ...flags];
const type = (file, from, to) => (repo) => repo.edit(file, from, to);
const direct = (text) => type(HANDOFF, /(?<=## Next Exact Action\n\n- ).*/, text);

test.each([
  [
    "an action outlasts other work where it names a ready task",
    THREE,
    [next("In T3, add tests"), done("T1")],
    "recorded T3",
  ],
  ["of two tasks in an action, the unfinished one is left", THREE, [next("T1, then T3"), done("T1")], "task T3"],
  [
    "a number in an action is no task",
    "- [ ] 1. a\n- [ ] 2. b\n- [ ] 3. c\n",
    [next("Retry 3 times"), done("1")],
    "task 2",
  ],
  ["a tick by hand ends an action", THREE, [next("Encode it"), type(TASKS, "[ ] T1", "[x] T1")], "task T2"],
  [
    "so does a drop by hand",
    THREE,
    [next("Encode it"), type(TASKS, "encoder\n", "encoder\n  - dropped: No need\n")],
    "task T2",
  ],
  ["and the removal of its task", THREE, [next("Do T1"), type(TASKS, /.*T1.*\n/, "")], "task T2"],
  [
    "and the failure of its task",
    THREE,
    [next("Write an encoder"), ["task", "fail", "T1", "--failure", "Slow"]],
    "task T2",
  ],
  [
    "renumbering a done task finishes nothing",
    THREE,
    [done("T1"), next("Ask Ops"), type(TASKS, "T1", "T7")],
    "recorded null",
  ],
  ["a blocker holds the task in hand", THREE, [start("T1"), blocked("No access")], "recorded null"],
  ["and still does after other work", THREE, [start("T1"), blocked("No access"), done("T2")], "task T3"],
  ["and then is all that is left", THREE, [start("T1"), blocked("No access"), done("T2"), done("T3")], "wait null"],
  ["but not when it names another task", THREE, [start("T1"), blocked("T3 needs a domain")], "continue T1"],
  ["or the task is started again", THREE, [start("T1"), blocked("No access"), start("T1")], "continue T1"],
  [
    "a blocker that is cleared takes its action with it",
    THREE,
    [blocked("No access"), type(HANDOFF, "- No access\n", "")],
    "task T1",
  ],
  [
    "an approval takes the request for it",
    "- [ ] T1 a\n\nGATE: Sign\n\n- [ ] T2 b\n",
    [next("Get approval"), ["gate", "approve"]],
    "task T1",
  ],
  ["another's task is not mine", THREE, [next("Do T1"), start("T1", "--actor", "other")], "task T2"],
  ["all that is left is another's", "- [ ] T1 a\n", [start("T1", "--actor", "other")], "wait null"],
  ["a person's words come before the task in hand", THREE, [start("T1"), direct("Ask finance first")], "directed null"],
  ["in meta.json too", THREE, [type(META, /(?<="next_action": ")[^"]*/, "Ask finance first")], "directed null"],
  ["and outlast a write", THREE, [direct("Ask finance first"), start("T1")], "directed null"],
  ["but not a finished task", THREE, [direct("Ask finance first"), done("T1")], "task T2"],
  [
    "words that were overtaken can be typed again",
    THREE,
    [next("Ask Ops"), done("T1"), direct("Ask Ops")],
    "directed null",
  ],
  [
    "a lost marker does not make the step a person's",
    THREE,
    [done("T1"), type(HANDOFF, /<!-- specctl.*/, "")],
    "task T2",
  ],
  [
    "a ticked task whose command fails",
    "- [x] T1 a\n  - verify: exit 1\n- [ ] T2 b\n",
    [["task", "done", "T1"]],
    "fix T1",
  ],
  [
    "a task added to a completed spec",
    "- [x] T1 a\n",
    [["set-status", "--status", "completed"], type(TASKS, /$/, "- [ ] T2 b\n")],
    "task T2",
  ],
  [
    "a completion that was forced",
    THREE,
    [["set-status", "--status", "completed", "--force", "--reason", "x"]],
    "finish null",
  ],
  ["a cycle", "- [ ] T1 a\n  - blocked_by: T2\n- [ ] T2 b\n  - blocked_by: T1\n", [], "wait null"],
  [
    "a lost key file",
    THREE,
    [(repo) => repo.write("a.js", ""), [...next("Ask Ops"), "--file", "a.js"], (repo) => repo.remove("a.js")],
    "stop null",
  ],
  [
    "an action that quotes a task which now waits",
    THREE,
    [next("Page the query by id"), ["dep", "add", "T2", "T3"]],
    "task T1",
  ],
  ["or which another has taken", THREE, [next("Page the query by id"), start("T2", "--actor", "other")], "task T1"],
  ["or which was removed", THREE, [next("Page the query by id"), type(TASKS, /.*T2.*\n/, "")], "task T1"],
  ["or which is ready", THREE, [next("Page the query by id")], "recorded T2"],
  ["a task that an action warns off", THREE, [next("Finish T1, but do not start T3 yet"), done("T1")], "task T2"],
  [
    "a task that a blocker exempts",
    THREE,
    [start("T1"), blocked("The API is down; T2 is not affected"), done("T3")],
    "task T2",
  ],
  [
    "an action that another recorded for their task",
    THREE,
    [start("T1", "--actor", "al"), [...next("Finish it up in a.js"), "--actor", "al"]],
    "task T2",
  ],
  [
    "a count in a blocker is no task",
    "- [ ] 1. a\n- [ ] 2. b\n",
    [blocked("2 reviewers are away"), done("1")],
    "task 2",
  ],
  [
    "a blocker that is struck out",
    THREE,
    [start("T1"), blocked("No key"), type(HANDOFF, "- No key", "- ~~No key~~ in the vault")],
    "continue T1",
  ],
  ["a person's words about a ready task outlast other work", THREE, [direct("Do T3 next"), done("T1")], "directed T3"],
  [
    "of two in hand, the one that was never blocked",
    THREE,
    [start("T1"), start("T2"), blocked("T2 needs a key"), type(HANDOFF, "- T2 needs a key\n", "")],
    "continue T1",
  ],
  ["no tasks", "", [], "plan null"],
])("%s", async (_, tasks, moves, expected) => {
  const repo = await withSpec(project(), tasks);
  for (const move of moves) await (Array.isArray(move) ? repo.run(move) : move(repo));
  const { kind, task } = (await repo.json("status")).start_with;
  expect(`${kind} ${task}`).toBe(expected);
});

test("the status, phase and batch follow the tasks, and a flag wins", async () => {
  const repo = await withSpec(project(), "- [ ] T1 a\n\n### Batch B2\n- [ ] T2 b\n");
  await repo.specctl(...done("T1"));
  const followed = { status: "in_progress", phase: "execution", batch: "B2", last_checkpoint: null };
  expect(await repo.json("status")).toMatchObject(followed);
  // What the Python tool's validate wants of a spec in progress.
  expect(JSON.parse(repo.read(META))).toMatchObject({ current_batch: "B2", last_checkpoint_at: expect.any(String) });
  expect((await repo.json("validate", "--strict")).findings).toEqual([]);
  expect(await repo.checkpoint("--batch", "B1", "--phase", "design")).toMatchObject({ batch: "B1", phase: "design" });
});

test("another agent's next action is not put to my task, and handoff.md says who has what", async () => {
  const repo = await withSpec(project(), THREE);
  await repo.specctl(...start("T1", "--actor", "ada"));
  await repo.specctl(...start("T2", "--actor", "ben"));
  await repo.specctl(...next("Handle the last page"), "--actor", "ben");
  const stepFor = async (actor) => (await repo.json("status", "--actor", actor)).start_with.text;
  expect(await stepFor("ada")).toBe("Carry on with T1 Write the encoder");
  expect(await stepFor("ben")).toBe("Carry on with T2 Page the query. Next: Handle the last page");
  expect(repo.read(HANDOFF)).toMatch(/begun by ada: T1.*\n.*begun by ben: T2/);
});

test("the step has the failing line, however much output follows it", async () => {
  const repo = await withSpec(
    project(),
    "- [ ] T1 a\n  - verify: echo AssertionError: a cent too high; seq 2000; exit 1\n",
  );
  await repo.run(["task", "done", "T1"]);
  expect((await repo.json("status")).start_with.text).toMatch(/Cause: AssertionError: a cent too high$/);
});

test("an action gives way to work that a merge brings in, although that is older", async () => {
  const repo = await withSpec(gitProject(), THREE);
  await repo.checkpoint();
  repo.commitAll();
  repo.git("switch", "-qc", "side");
  await repo.specctl(...done("T1"));
  repo.commitAll();
  repo.git("switch", "-q", "main");
  await repo.specctl(...next("Do T1 now"));
  repo.commitAll();
  expect(() => repo.git("merge", "side")).toThrow();
  await repo.specctl("repair");
  repo.commitAll();
  expect((await repo.json("status")).start_with).toMatchObject({ kind: "task", task: "T2" });
});

test("finishing a task claims no other past a person's words", async () => {
  const repo = await withSpec(project(), THREE);
  await repo.specctl(...start("T1"));
  direct("Stop until I have reviewed")(repo);
  const { data, warnings } = await repo.envelope(...done("T1"), "--claim");
  expect(data.next).toMatchObject({ id: "T2", state: "open" });
  expect(warnings.at(-1)).toMatchObject({ code: "not_claimed", message: expect.stringContaining("Stop until") });
  expect(await repo.specctl("resume")).toMatch(/## Watch out for\n- A person wrote .*Stop until/);
});

test("the batch follows a tick by hand, and the files stay valid", async () => {
  const repo = await withSpec(project(), "- [ ] T1 a\n\n### Batch B2\n- [ ] T2 b\n");
  await repo.checkpoint();
  repo.edit(TASKS, "[ ] T1", "[x] T1");
  expect((await repo.json("status")).batch).toBe("B2");
  expect((await repo.json("validate")).findings.map(({ rule }) => rule)).toEqual(["outside_edit"]);
  await repo.specctl("note", "Page by id");
  expect(repo.read(TASKS)).toContain("batch_id: B2");
});
