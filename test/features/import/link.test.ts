import { appendFileSync, existsSync, renameSync, symlinkSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { gitProject, HANDOFF, project, SPEC, TASKS } from "../../support/project.js";
import { eventually, startBoard, startWatch } from "../../support/viewing.js";

const LIST =
  "# Plan\r\n\r\n- [ ] 1. Parse rows\r\n  - verify: `true`\r\n- [ ] 2. Upload files\r\n- [ ] 3. Sign tokens\r\n";
const GOAL = "# Requirements\n\n## Goal\nExport invoices.\n";
const HOMES = {
  kiro: [".kiro/specs/demo/tasks.md", ".kiro/specs/demo/requirements.md"],
  speckit: ["specs/demo/tasks.md", "specs/demo/spec.md"],
  openspec: ["openspec/changes/demo/tasks.md", "openspec/changes/demo/proposal.md"],
  plan: ["docs/my plans/demo.md", "docs/my plans/demo.md"],
};

async function linked(format, list = LIST, make = gitProject) {
  const [tasks, requirements] = HOMES[format];
  const repo = make({
    [requirements]: GOAL,
    [tasks]: format === "plan" ? `${list}\r\n## Goal\r\nExport invoices.\r\n` : list,
  });
  await repo.specctl("import", tasks, "--link");
  if (make === gitProject) repo.commitAll();
  return { repo, tasks, requirements };
}
const states = async (repo) =>
  (await repo.json("task", "list", "demo")).tasks.map(({ state, proof }) => proof ?? state);

describe.each(Object.keys(HOMES))("a linked spec of %s", (format) => {
  test("shares its ticks with the other tool, and a tick is no drift", async () => {
    const { repo, tasks, requirements } = await linked(format);
    const before = repo.read(tasks);
    await repo.specctl("task", "done", "1");
    expect(repo.read(tasks)).toBe(before.replace("[ ]", "[x]"));
    await repo.checkpoint();
    repo.edit(tasks, "[ ] 2.", "[x] 2.");
    const resumed = await repo.json("resume");
    expect(resumed).toMatchObject({ verdict: "fresh", link: tasks, tasks: { done: 2 }, start_with: { task: "3" } });
    expect(resumed.findings).toMatchObject([{ code: "task_ticked", path: tasks }]);
    expect(resumed.brief).toContain("Export invoices.");

    repo.edit(requirements, "Export invoices.", "Export receipts.");
    const { verdict, brief } = await repo.json("resume");
    expect([verdict, brief.includes(`${requirements}:`)]).toEqual(["drifted", true]);
    expect((await repo.json("validate", "--strict")).findings).toEqual([]);
    appendFileSync(repo.path(requirements), "\nSee [this](none.md).\n");
    expect((await repo.json("lint")).findings).toContainEqual(
      expect.objectContaining({ file: requirements, rule: "broken_link" }),
    );
    expect((await repo.json("search", "receipts")).results.map(({ file }) => file)).toEqual([requirements]);
  });

  test.each([true, false])("merges, with the driver %s", async (withDriver) => {
    const { repo, tasks } = await linked(format);
    if (withDriver) await repo.specctl("setup", "git");
    for (const task of ["2", "3"]) {
      repo.git("switch", "-qc", task, "main");
      await repo.specctl("task", "done", task, "--verify", "true");
      repo.commitAll();
    }
    const merge = () => repo.git("merge", "2");
    if (withDriver) merge();
    else {
      expect(merge).toThrow();
      await repo.specctl("repair");
    }
    expect(await states(repo)).toEqual(["open", "verified", "verified"]);
    expect(repo.read(tasks)).toContain(LIST.replace("[ ] 2", "[x] 2").replace("[ ] 3", "[x] 3"));
    expect(repo.read(HANDOFF)).toContain("Export invoices.");
  });

  test("says that its documents have moved, and repair follows them", async () => {
    const { repo, tasks } = await linked(format);
    await repo.specctl("task", "done", "1");
    await repo.checkpoint();
    const from = tasks.replace(/\/[^/]+$/, "");
    renameSync(repo.path(from), repo.path(`${from}-renamed`));
    const { data, code } = await repo.envelope("resume");
    expect([code, data.start_with.text]).toEqual([1, expect.stringMatching(/has moved or gone.*specctl repair demo/)]);
    await repo.specctl("repair");
    expect(await states(repo)).toEqual(["verified", "open", "open"]);
    expect((await repo.json("resume")).verdict).toBe("fresh");
    expect((await repo.json("import", `${from}-renamed/${tasks.split("/").at(-1)}`, "--link")).imported).toEqual([]);
  });
});

test("gates and claims hold, and the archive outlasts the other tool's files", async () => {
  const { repo, tasks } = await linked("openspec", LIST.replace("- [ ] 3", "\r\nGATE: Legal agrees\r\n\r\n- [ ] 3"));
  const claim = async (actor) => (await repo.json("task", "next", "--claim", "--actor", actor)).task?.id;
  expect([await claim("a"), await claim("b"), await claim("c")]).toEqual(["1", "2", undefined]);
  await repo.specctl("task", "done", "1", "--actor", "a");
  await repo.specctl("task", "done", "2", "--actor", "b", "--evidence", "Seen");
  await repo.specctl("gate", "approve");
  await repo.specctl("task", "done", "3", "--evidence", "Seen");
  await repo.specctl("finish");
  const text = repo.read(tasks);
  repo.remove("openspec");
  expect(await states(repo)).toEqual(["verified", "evidenced", "evidenced"]);
  expect((await repo.json("validate", "--all", "--strict")).findings).toEqual([]);

  expect((await repo.envelope("restore", "demo")).warnings).toMatchObject([{ code: "unlinked" }]);
  expect([repo.read(TASKS), await states(repo)]).toEqual([text, ["verified", "evidenced", "evidenced"]]);
});

test("restore goes back to a file that goes on with the work, and not to one that holds other work", async () => {
  const { repo, tasks } = await linked("plan");
  const close = () => repo.specctl("archive", "demo", "--force", "--reason", "Enough");
  await close();
  appendFileSync(repo.path(tasks), "\r\n- [ ] 4. Bake bread\r\n");
  expect((await repo.json("validate", "--all")).findings).toMatchObject([
    { rule: "continued_after_archive", file: tasks },
  ]);
  expect((await repo.json("import", tasks)).skipped[0].reason).toContain("archived without 1 task");
  expect((await repo.json("restore", "demo")).tasks.total).toBe(4);
  await close();
  repo.write(tasks, "- [ ] 1. Cook rice\n");
  await repo.specctl("restore", "demo");
  await repo.specctl("task", "done", "1");
  expect([repo.read(tasks), (await states(repo)).length]).toEqual(["- [ ] 1. Cook rice\n", 4]);
});

test("the archive keeps bytes that are no UTF-8", async () => {
  const repo = project({
    [HOMES.kiro[0]]: Buffer.concat([Buffer.from("- [ ] 1. 図を描く"), Buffer.from([0xe3, 0x81, 0x0a])]),
  });
  await repo.specctl("import", "--link");
  await repo.specctl("archive", "demo", "--force", "--reason", "Enough");
  repo.write("kept", repo.bytes(HOMES.kiro[0]));
  repo.remove(".kiro");
  await repo.specctl("restore", "demo");
  expect(repo.bytes(TASKS)).toEqual(repo.bytes("kept"));
});

test("a like list is not taken for one that is gone, and the spec can go on with a copy", async () => {
  for (const make of [gitProject, project]) {
    const { repo } = await linked("openspec", LIST, make);
    repo.write("openspec/changes/other/tasks.md", make === project ? LIST : LIST.replace("[ ]", "[x]"));
    await repo.specctl("task", "done", "1");
    if (make === gitProject) repo.commitAll();
    repo.remove("openspec/changes/demo");
    expect((await repo.envelope("repair")).error).toMatchObject({
      code: "link_gone",
      fix: expect.stringContaining("--unlink"),
    });
    await repo.specctl("repair", "demo", "--unlink");
    // The journal has a task's words, and not its fields.
    expect(await states(repo)).toEqual([make === gitProject ? "verified" : "unverified", "open", "open"]);
  }
});

test("a deleted document is named, and does not stop the work", async () => {
  const { repo, requirements } = await linked("kiro");
  await repo.checkpoint();
  repo.remove(requirements);
  const { verdict, findings } = await repo.json("resume");
  expect([verdict, findings.map(({ code }) => code)]).toEqual(["drifted", ["document_changed", "link_gone"]]);
  await repo.specctl("repair");
  expect((await repo.json("validate", "--strict")).findings).toEqual([]);
});

test("a task that is added to a linked plan is no edit of its requirements", async () => {
  const { repo, tasks } = await linked("plan");
  await repo.checkpoint();
  repo.edit(tasks, "- [ ] 3.", "  - dropped: Not needed\r\n- [ ] 4. Bake bread\r\n- [ ] 3.");
  expect((await repo.json("resume")).verdict).toBe("fresh");
});

test("a folder that is renamed before it has tasks is found by its requirements", async () => {
  const repo = gitProject({ [HOMES.kiro[1]]: GOAL });
  await repo.specctl("import", "--link");
  repo.git("mv", ".kiro/specs/demo", ".kiro/specs/payments");
  await repo.specctl("repair");
  expect((await repo.json("resume")).brief).toContain("Export invoices.");
});

test.each([
  [["task", "add", "Bake bread", "--verify", "make"], 'add "- [ ] 4 Bake bread", and under it "- verify: `make`"'],
  [["task", "drop", "2", "--reason", "Not needed"], 'write "- dropped: Not needed" under 2 (line 5)'],
  [["dep", "add", "3", "2"], 'write "- blocked_by: 2" under 3'],
])("%j says what to write, and changes nothing", async (words, fix) => {
  const { repo } = await linked("kiro");
  const before = repo.contents();
  expect((await repo.envelope(...words)).error).toMatchObject({ code: "linked", fix: expect.stringContaining(fix) });
  expect(repo.contents()).toEqual(before);
});

test("documents that the other tool writes later are read once they exist", async () => {
  const repo = project({ [HOMES.kiro[1]]: GOAL });
  await repo.specctl("import", "--link");
  await repo.specctl("note", "Early");
  expect((await repo.json("resume")).start_with.kind).not.toBe("stop");
  repo.write(HOMES.kiro[0], LIST);
  expect((await repo.json("resume")).start_with).toMatchObject({ task: "1" });
});

test("work that the other tool adds to a finished list is the step", async () => {
  const { repo, tasks } = await linked("kiro", LIST.replaceAll("[ ]", "[x]"));
  appendFileSync(repo.path(tasks), "- [ ] 4. Bake bread\r\n");
  expect((await repo.json("status")).start_with).toMatchObject({ kind: "task", task: "4" });
});

test("a name that is used again after archiving does not take over the spec", async () => {
  const { repo, tasks } = await linked("openspec", LIST, project);
  await repo.specctl("task", "done", "1");
  repo.write("openspec/changes/archive/.keep", "");
  renameSync(repo.path("openspec/changes/demo"), repo.path("openspec/changes/archive/2020-01-01-demo"));
  repo.write(tasks, "- [ ] 1. Bake bread\n");
  repo.write(HOMES.openspec[1], GOAL);
  expect((await repo.json("resume")).brief).toContain("has moved to openspec/changes/archive/2020-01-01-demo/tasks.md");
  await repo.specctl("repair");
  expect(await states(repo)).toEqual(["verified", "open", "open"]);
  expect((await repo.json("import", "--link")).imported).toMatchObject([{ id: "demo-openspec", tasks: { total: 1 } }]);
});

test("what is typed into a pointer is warned of, and kept", async () => {
  const { repo } = await linked("kiro");
  appendFileSync(repo.path(TASKS), "\n- [ ] 4. Bake bread\n");
  expect((await repo.json("resume")).brief).toContain("what was typed into it is not read");
  await repo.specctl("archive", "demo", "--force", "--reason", "Enough");
  await repo.specctl("restore", "demo");
  expect(repo.read(TASKS)).toMatch(/edit it there\.\n\n- \[ \] 4\. Bake bread\n$/);
});

test("a link leads only to a markdown file in the root", async () => {
  const outside = project({ "plan.md": LIST });
  const { repo, tasks } = await linked("kiro");
  repo.write("run.sh", LIST);
  symlinkSync(outside.path("plan.md"), repo.path("out.md"));
  const pointer = repo.read(TASKS);
  for (const target of [outside.path("plan.md"), "out.md", "run.sh", "../plan.md"]) {
    repo.write(TASKS, pointer.replace(tasks, target));
    const { error } = await repo.envelope("task", "done", "1");
    expect(error.message).toMatch(/(?:plan|out)\.md leads out|run\.sh is not a markdown/);
  }
  expect([outside.read("plan.md"), repo.read("run.sh")]).toEqual([LIST, LIST]);
  const { error } = await repo.envelope("init", "other", "--from", outside.path("plan.md"), "--link");
  expect([error.message, existsSync(repo.path("specs/active/other"))]).toEqual([
    expect.stringContaining("outside the workspace"),
    false,
  ]);
});

test("one list has one spec", async () => {
  const { repo, tasks } = await linked("plan");
  expect((await repo.envelope("init", "other", "--from", tasks, "--link")).error.code).toBe("exists");
});

test("watch and the board hear of an edit in the other tool's folder, also of a spec that is linked later", async () => {
  const [tasks, requirements] = HOMES.kiro;
  const repo = project({ [tasks]: LIST, [requirements]: GOAL });
  const [watcher, board] = [await startWatch(repo), await startBoard(repo)];
  await repo.specctl("import", "--link");
  await watcher.heard({ event: "added", spec: "demo" });
  await eventually(() => board.text()).toMatch(/0\s*(?:\/|of)\s*3/);
  repo.edit(tasks, "[ ] 2.", "[x] 2.");
  await eventually(() => board.text()).toMatch(/1\s*(?:\/|of)\s*3/);
  appendFileSync(repo.path(tasks), "- [ ] 3. Twice\r\n");
  await watcher.heard({ event: "finding", finding: expect.objectContaining({ file: tasks, rule: "duplicate_id" }) });
  repo.remove(".kiro");
  await watcher.heard({
    event: "finding",
    finding: expect.objectContaining({ file: `${SPEC}/tasks.md`, rule: "link_gone" }),
  });
});
