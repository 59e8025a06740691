import { describe, expect, test } from "vitest";
import * as library from "../../../src/index.js";
import { gitProject, JOURNAL, Project, TASKS, temporaryFolder, withSpec } from "../../support/project.js";

const specctl = { ...library };

const call = async (repo, name, input = {}, options = {}) => (await specctl[name](repo.workspace(options), input)).data;
const tasksOf = async (repo) => (await call(repo, "listTasks")).tasks;
const fieldOf = async (repo, name) => (await tasksOf(repo)).map((task) => task[name]);

async function planned(text) {
  const repo = await withSpec(gitProject());
  repo.write(TASKS, text);
  await call(repo, "note", { text: "Planned" });
  return repo;
}

/** The answer must be the same before and after a write has journaled the edit. */
async function steadily(repo, read) {
  const before = await read();
  await call(repo, "note", { text: "A write" });
  expect(await read()).toEqual(before);
  return before;
}

function worktreeOf(repo, branch = "other") {
  repo.commitAll();
  const linked = new Project(`${temporaryFolder()}/linked`);
  repo.git("worktree", "add", "-qb", branch, linked.root);
  return linked;
}

describe("failures, claims and proofs", () => {
  const PLAN = "- [ ] T1 Write the parser\n- [ ] T2 Upload the file\n  - verify: `true`\n";
  const summary = (repo) => async () =>
    (await tasksOf(repo)).map((task) => [task.failures || "", task.claimed_by ?? "", task.proof ?? ""].join(""));

  test.each([
    [
      "an insertion and renumbering",
      "- [ ] T1 Set up\n- [-] T2 Write the parser\n- [x] T3 Upload the file\n  - verify: `true`\n",
      ["", "2a", "verified"],
    ],
    ["a swap", "- [x] T1 Upload the file\n  - verify: `true`\n- [-] T2 Write the parser\n", ["verified", "2a"]],
    [
      "another scheme and format",
      "1. [-] 1.1 Write the\n   **parser**\n2. [X] 1.2 _Upload the file_\n   * verify: `true`\n",
      ["2a", "verified"],
    ],
    ["the loss of ids", "- [-] Write the parser\n- [x] Upload the file\n  - verify: `true`\n", ["2a", "verified"]],
    [
      "a typo and a full stop",
      "- [-] T1 Write a praser\n- [x] T2 Uplaod the file.\n  - verify: `true`\n",
      ["2a", "verified"],
    ],
    [
      "rewording",
      "- [-] T1 Write the CSV parser\n- [x] T2 Upload and sign the file\n  - verify: `true`\n",
      ["2a", "unverified"],
    ],
    [
      "rewording and renumbering at once",
      "- [ ] T1 Set up\n- [-] T2 Write the CSV parser\n- [x] T3 Upload the file\n  - verify: `true`\n",
      ["", "2a", "verified"],
    ],
    ["other work under the same ids", "- [ ] T1 Write the lexer\n- [x] T2 Delete old rows\n", ["", "unverified"]],
    [
      "like work under a new id",
      "- [x] T2 Upload the file\n  - verify: `true`\n- [ ] T3 Write the parser docs\n",
      ["verified", ""],
    ],
  ])("through %s", async (_, edited, expected) => {
    const repo = await planned(PLAN);
    for (const _ of [1, 2]) await call(repo, "failTask", { task: "T1", failure: "It hangs" });
    await call(repo, "startTask", { task: "T1" }, { actor: "a" });
    await call(repo, "completeTask", { task: "T2" });
    repo.write(TASKS, edited);
    expect(await steadily(repo, summary(repo))).toEqual(expected);
  });

  test.each([
    ["a shift", "- [ ] T1 New\n- [x] T2 Check\n- [ ] T3 Check\n- [ ] T4 Check\n", ["", "evidenced", "1", ""]],
    ["the removal of the first", "- [ ] T1 Check\n- [ ] T2 Check\n", ["1", ""]],
    [
      "one more",
      "- [x] T1 Check\n- [ ] T2 Check\n- [ ] T3 Check\n- [x] T4 Check\n",
      ["evidenced", "1", "", "unverified"],
    ],
  ])("stay with the right one of several tasks with the same words, through %s", async (name, edited, expected) => {
    const repo = await planned("- [ ] T1 Check\n- [ ] T2 Check\n- [ ] T3 Check\n");
    await call(repo, "completeTask", { task: "T1", evidence: ["Seen"] });
    await call(repo, "failTask", { task: "T2", failure: "It hangs" });
    repo.write(TASKS, edited);
    expect(await steadily(repo, summary(repo)), name).toEqual(expected);
  });

  test.each([
    [
      "their commands",
      "- [ ] T1 Check\n  - verify: b\n- [ ] T2 Upload\n- [ ] T3 Check\n  - verify: a\n",
      ["1", "", ""],
    ],
    [
      "their neighbours",
      "- [ ] T1 Sign\n- [ ] T2 Check\n  - verify: b\n- [ ] T3 Check\n  - verify: a\n- [ ] T4 Upload\n- [ ] T5 Check\n  - verify: b\n",
      ["", "", "", "", "1"],
    ],
  ])("tasks with the same words are told apart by %s", async (_, edited, expected) => {
    const repo = await planned("- [ ] T1 Check\n  - verify: a\n- [ ] T2 Upload\n- [ ] T3 Check\n  - verify: b\n");
    await call(repo, "failTask", { task: "T3", failure: "It hangs" });
    repo.write(TASKS, edited);
    expect(await steadily(repo, summary(repo))).toEqual(expected);
  });

  test("a blocker and a next action keep to the task that they named", async () => {
    const repo = await planned("- [ ] T1 Parse\n- [ ] T2 Upload\n- [ ] T3 Announce\n");
    await call(repo, "checkpoint", { type: "blocked", blocker: ["T1 needs a grammar"], next: "Do T3 first" });
    repo.write(TASKS, "- [ ] T1 Set up\n- [ ] T2 Parse\n- [ ] T3 Upload\n- [ ] T4 Announce\n");
    expect(await steadily(repo, () => fieldOf(repo, "ready"))).toEqual([true, false, true, true]);
    const { start_with, brief } = await call(repo, "resume");
    expect(start_with.task).toBe("T4");
    expect(brief).toContain("T1 is T2, T2 is T3, T3 is T4");
  });

  test("what the first release recorded follows the words too", async () => {
    const repo = await planned(PLAN);
    await call(repo, "failTask", { task: "T1", failure: "It hangs" });
    await call(repo, "completeTask", { task: "T2" });
    asFirstRelease(repo);
    repo.write(TASKS, "- [ ] T1 Set up\n- [ ] T2 Write the parser\n- [x] T3 Upload the file\n  - verify: `true`\n");
    expect(await steadily(repo, summary(repo))).toEqual(["", "1", "verified"]);
  });

  test("work on one branch finds its task after the other has renumbered", async () => {
    const repo = await planned(PLAN);
    const linked = worktreeOf(repo);
    repo.write(TASKS, `- [ ] T1 Set up\n${PLAN.replace("T2", "T3").replace("T1", "T2")}`);
    await call(repo, "note", { text: "Renumbered" });
    await call(linked, "failTask", { task: "T1", failure: "It hangs" });
    await call(linked, "completeTask", { task: "T2" });
    expect(await fieldOf(repo, "claimed_by")).toEqual([null, null, "specctl"]);
    repo.write(JOURNAL, repo.read(JOURNAL) + linked.read(JOURNAL));
    expect(await steadily(repo, summary(repo))).toEqual(["", "1", "verified"]);
  });

  test("two worktrees each add a T2, and neither holds the other's", async () => {
    const repo = await planned("- [x] T1 Set up\n");
    const linked = worktreeOf(repo);
    repo.write(TASKS, "- [x] T1 Set up\n- [ ] T2 Parse\n");
    linked.write(TASKS, "- [x] T1 Set up\n- [ ] T2 Upload\n");
    await call(linked, "completeTask", { task: "T2", evidence: ["Seen"] });
    expect((await call(repo, "nextTask", { claim: true })).task.text).toBe("Parse");
  });

  test.each([
    ["its branch is left", [], false],
    ["its branch is deleted", [["branch", "-D", "other"]], true],
    [
      "its branch is merged elsewhere and deleted",
      [
        ["branch", "trunk", "other"],
        ["branch", "-D", "other"],
      ],
      false,
    ],
  ])("finished work of a deleted worktree, where %s", async (_, commands, ready) => {
    const repo = await planned("- [ ] T1 Parse\n");
    const linked = worktreeOf(repo);
    await call(linked, "completeTask", { task: "T1", evidence: ["Seen"] });
    expect(await fieldOf(repo, "ready")).toEqual([false]);
    linked.commitAll();
    for (const words of [["worktree", "remove", "--force", linked.root], ...commands]) repo.git(...words);
    expect(await fieldOf(repo, "ready")).toEqual([ready]);
  });
});

/** Takes out of the journal and meta.json what format 1 did not write. */
function asFirstRelease(repo) {
  const later = ["wording", "texts", "given", "cited", "before"];
  const kept = function (key, value) {
    const isLater =
      later.includes(key) || (key === "words" && this.event) || (key === "after" && this.event === "gate");
    return isLater ? undefined : value;
  };
  const lines = repo.read(JOURNAL).trimEnd().split("\n");
  repo.write(JOURNAL, lines.map((line) => `${JSON.stringify(JSON.parse(line), kept)}\n`).join(""));
}

describe.each([
  ["this release", () => {}],
  ["the first release", asFirstRelease],
])("an approval by %s", (release, age) => {
  const B1 = "### Batch B1\n- [ ] T1 Parse\n\nGATE: Review\n\n";
  const B2 = "### Batch B2\n- [ ] T2 Upload\n\nGATE: Review\n\n";
  const B3 = "### Batch B3\n- [ ] T3 Announce\n\nGATE: Review\n\n";
  const bare = (batch) => batch.replace("GATE: Review\n", "");
  const cases = [
    ["stays when a batch with the same gate is appended", B1, "G1", B1 + B2, [true, false]],
    ["stays when one is put in front", B2, "G1", B1 + B2, [false, true]],
    ["stays when one is put in between", B1 + B3, "G1", B1 + B2 + B3, [true, false, false]],
    ["stays when a task is added after it", B1 + B2, "G1", B1 + B2.replace("- [", "- [ ] T9 New\n- ["), [true, false]],
    ["stays when a task is added before it", B1, "G1", B1.replace("Parse", "Parse\n- [ ] T9 New"), [true]],
    ["stays through formatting and a full stop", B1, "G1", B1.replace("GATE: Review", "**GATE:** _Review_."), [true]],
    ["ends with its gate", B1 + B2, "G1", bare(B1) + B2, [false]],
    ["ends with its batch", B1 + B2, "G1", B2, [false]],
    ["does not go back to an earlier gate", B1 + B2 + B3, "G2", B1 + bare(B2) + B3, [false, false]],
    ["ends when the gate asks for something else", B1, "G1", B1.replace("Review", "Review and release"), [false]],
    [
      "ends when one letter makes another word",
      B1.replace("Review", "Drop MySQL"),
      "G1",
      B1.replace("Review", "Drop MSSQL"),
      [false],
    ],
  ];
  const later = [
    ["follows its batch to another place", B1 + B2, "G1", B2 + B1, [false, true]],
    ["follows a renumbering", B1 + B2, "G1", (B1 + B2).replace("T2", "T3").replace("T1", "T2"), [true, false]],
    ["ends when all its work is replaced", B1, "G1", B2, [false]],
    [
      "ends when the gate is moved past the next task",
      "- [ ] T1 Parse\n\nGATE: Review\n\n- [ ] T2 Upload\n",
      "G1",
      "- [ ] T1 Parse\n- [ ] T2 Upload\n\nGATE: Review\n",
      [false],
    ],
    ["ends when the gate is moved behind new work", B1, "G1", bare(B1) + B2, [false]],
  ];
  test.each(release === "this release" ? [...cases, ...later] : cases)(
    "%s",
    async (_, plan, gate, edited, expected) => {
      const repo = await planned(plan);
      await call(repo, "approveGate", { gate });
      age(repo);
      repo.write(TASKS, edited);
      const approvals = async () => (await call(repo, "listTasks")).gates.map(({ approved }) => approved);
      expect(await steadily(repo, approvals)).toEqual(expected);
    },
  );
});

describe("open work that leaves the list", () => {
  const [DONE, OPEN] = ["- [x] T1 Parse\n", "- [ ] T2 Upload the file\n"];
  const complete = (repo) => repo.envelope("set-status", "--status", "completed");

  test.each([
    "- \\[ \\] T2 Upload the file\n",
    "- T2 Upload the file\n",
    "- Upload the file\n",
    "\n[ ] T2 Upload the file\n",
    "- ( ) T2 Upload the file, soon\n",
    "\n```\n- [ ] T2 Upload the file\n```\n",
    "\n<!-- - [ ] T2 Upload the file -->\n",
    "\n> - [ ] T2 Upload the file\n",
    "\n| T2 | Upload the file |\n",
    "\n## Blocked Tasks\n- [ ] T2 Upload the file\n",
  ])("as %j holds back completion, before and after a write", async (form) => {
    const repo = await planned(DONE + OPEN);
    await call(repo, "failTask", { task: "T2", failure: "It hangs" });
    repo.write(TASKS, DONE + form);
    expect(await steadily(repo, async () => (await complete(repo)).error.message)).toContain("not counted");
    const { start_with, findings } = await call(repo, "resume");
    expect([start_with.kind, findings.map(({ code }) => code)]).toEqual(["wait", ["task_hidden"]]);
    repo.write(TASKS, DONE + OPEN);
    expect(await fieldOf(repo, "failures")).toEqual([0, 1]);
  });

  test("a waiting gate that is removed is reported, and an approved one is not", async () => {
    const repo = await planned(`${DONE}\nGATE: Design\n\nGATE: Release\n\n${OPEN}`);
    await call(repo, "approveGate");
    repo.write(TASKS, DONE + OPEN);
    const removal = { code: "gate_removed", message: expect.stringMatching(/^1 gate .*: Release$/) };
    expect((await repo.envelope("note", "A write")).warnings).toEqual([removal]);
    expect((await call(repo, "resume")).findings).toMatchObject([removal]);
    repo.write(TASKS, `${DONE}\nGATE: Design\n\n${OPEN}`);
    expect((await call(repo, "listTasks")).gates).toMatchObject([{ approved: false }]);
  });

  test("an escaped box that the journal never knew holds it back too", async () => {
    expect((await complete(await planned(`${DONE}- \\[ \\] T2 New\n`))).error.code).toBe("not_ready");
  });

  test("by deletion is reported, journaled, and no obstacle", async () => {
    const repo = await planned(`${DONE}${OPEN}- [ ]* T3 Extra\n- [ ] T4 Old\n  - dropped: No need\n`);
    repo.write(TASKS, `${DONE}\n## Upload the file\n\nWe no longer need T2, Upload the file.\n`);
    const removal = { code: "task_removed", message: "1 open task is no longer in tasks.md: T2 Upload the file" };
    expect((await call(repo, "resume")).findings).toMatchObject([removal]);
    expect((await repo.envelope("note", "A write")).warnings).toEqual([removal]);
    expect((await repo.envelope("note", "Another")).warnings).toEqual([]);
    expect(await repo.specctl("log")).toContain("removed: T2, T3, T4");
    expect(await complete(repo)).toMatchObject({ code: 0, warnings: expect.arrayContaining([removal]) });
  });

  test("a proof comes back with a task that a formatter had hidden", async () => {
    const repo = await planned("- [ ] T1 Parse\n  - verify: `true`\n");
    await call(repo, "completeTask", { task: "T1" });
    repo.edit(TASKS, "[x]", "\\[x\\]");
    await call(repo, "note", { text: "A write" });
    repo.edit(TASKS, "\\[x\\]", "[x]");
    expect(await fieldOf(repo, "proof")).toEqual(["verified"]);
  });
});
