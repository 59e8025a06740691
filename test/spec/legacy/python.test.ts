import { expect, test } from "vitest";
import { HANDOFF, JOURNAL, META, project, withSpec } from "../../support/project.js";
import {
  PYTHON_HISTORY,
  PYTHON_META,
  pythonEntry,
  pythonFiles,
  pythonHandoff,
  pythonProject,
} from "../../support/python.js";

const checkpoints = async (repo) =>
  (await repo.json("log", "demo")).events.filter(({ event }) => event === "checkpoint");

test("it is read without a write, and status prints the lines that scripts read", async () => {
  const repo = pythonProject({ blockers: ["No clay"] });
  const before = repo.contents();
  expect(await repo.specctl("status", "demo")).toBe(`spec_id: demo
title: Fire the kiln
location: active
status: in_progress
phase: execution
current_batch: B1
next_action: Load shelf 8
last_checkpoint_type: done
last_checkpoint_at: 2026-03-01T09:38:00Z
tasks: 1/2
start_with: Load shelf 8
blockers:
- No clay
`);
  expect(await checkpoints(repo)).toHaveLength(8);
  expect((await repo.json("validate")).findings.map(({ rule }) => rule)).toEqual(["stale"]);
  expect(repo.contents()).toEqual(before);
});

test("the first write moves the whole history to the journal, and keeps all that the Python tool requires", async () => {
  const repo = pythonProject({ owner: "pottery" });
  await repo.checkpoint("--task", "T2");
  expect(repo.read(JOURNAL).match(/"event":"checkpoint"/g)).toHaveLength(9);
  expect(repo.read(HANDOFF).match(/^### /gm)).toHaveLength(5);
  expect(repo.read(HANDOFF)).toContain("## Notes For Next Session\n- The kiln is slow to heat.\n");
  expect(Object.keys(JSON.parse(repo.read(META)))).toEqual(
    expect.arrayContaining([...Object.keys(PYTHON_META), "owner", "schema_version"]),
  );
  expect((await repo.json("validate", "--strict")).findings).toEqual([]);
});

test("a handoff that lags behind set-status is no hand edit, but a rewritten next action is", async () => {
  const repo = pythonProject({ status: "review", phase: "review" });
  expect(await repo.json("status")).toMatchObject({ status: "review", next_action: "Load shelf 8" });
  repo.edit(HANDOFF, "Action\n- Load shelf 8", "Action\n- Unload the kiln");
  expect((await repo.json("status")).next_action).toBe("Unload the kiln");
});

test("raw newlines and CRLF are read", async () => {
  const next = "First\n## Evidence\nsecond";
  const history =
    PYTHON_HISTORY +
    pythonEntry("2026-03-01T09:40:00Z", "blocked", "Ask", "- blocker: one\n## Odd\ntwo\n") +
    pythonEntry("2026-03-01T09:41:00Z", "done", next);
  const repo = pythonProject({ next_action: next, last_checkpoint_at: "2026-03-01T09:41:00Z" });
  repo.write(HANDOFF, pythonHandoff({ next, history }).replaceAll("\n", "\r\n"));
  expect((await repo.json("status")).next_action).toBe(next);
  await repo.checkpoint();
  await repo.checkpoint();
  expect((await checkpoints(repo)).slice(8)).toMatchObject([
    { blockers: ["one\n## Odd\ntwo"] },
    { next_action: next },
    {},
    {},
  ]);
  expect(repo.read(HANDOFF)).not.toMatch(/[^\r]\n/);
});

test.each([null, ""])("a spec with no checkpoint may have %j in any field", async (empty) => {
  const blank = Object.fromEntries(Object.keys(PYTHON_META).map((key) => [key, empty]));
  const repo = pythonProject(blank);
  repo.write(HANDOFF, pythonHandoff({ next: "<one action>" }));
  expect(await repo.json("resume")).toMatchObject({ verdict: "new", status: "draft", next_action: null });
  await repo.checkpoint();
  expect((await repo.json("validate", "--strict")).findings).toEqual([]);
});

test("an id that we would not issue opens, and active wins over the archive", async () => {
  const repo = project({
    ...pythonFiles({ title: "Live" }, "specs/active/old one!"),
    ...pythonFiles({ title: "Past" }, "specs/archive/old one!"),
  });
  expect((await repo.checkpoint("old one!")).title).toBe("Live");
  const before = repo.contents();
  expect((await repo.envelope("archive", "old one!", "--force", "--reason", "x")).error.message).toBe(
    "specs/archive/old one! already exists",
  );
  await repo.specctl("repair", "old one!");
  expect(repo.contents("specs/archive")).toEqual(
    Object.fromEntries(Object.entries(before).filter(([path]) => path.startsWith("specs/archive"))),
  );
});

test("a checkpoint that the Python tool adds to our spec is taken in, once", async () => {
  const repo = await withSpec(project(), "- [ ] T1 a\n");
  await repo.checkpoint("--decision", "Use oak");
  const at = `${new Date().toISOString().slice(0, 19)}Z`;
  const history =
    repo.read(HANDOFF).split("## Checkpoint History\n")[1] +
    pythonEntry(at, "blocked", "Ask for clay", "- blocker: No clay\n");
  repo.write(HANDOFF, pythonHandoff({ next: "Ask for clay", blockers: ["No clay"], history }));
  const changes = {
    status: "blocked",
    phase: "execution",
    next_action: "Ask for clay",
    blockers: ["No clay"],
    last_checkpoint_type: "blocked",
    last_checkpoint_at: at,
  };
  repo.write(META, JSON.stringify({ ...JSON.parse(repo.read(META)), ...changes }, null, 2));

  expect(await repo.json("resume")).toMatchObject({ verdict: "unknown", status: "blocked", blockers: ["No clay"] });
  await repo.checkpoint();
  await repo.checkpoint();
  expect((await checkpoints(repo)).map(({ type }) => type)).toEqual(["done", "blocked", "done", "done"]);
  expect(repo.read(HANDOFF)).toContain("## Decisions\n\n- Use oak\n");
});

test("a spec that the Python tool archived can be restored", async () => {
  const repo = project(
    pythonFiles(
      { status: "archived", phase: "done", archive: { is_archived: true, archived_at: "2026-03-02T00:00:00Z" } },
      "specs/archive/demo",
    ),
  );
  expect(await repo.json("restore", "demo")).toMatchObject({ location: "active", status: "completed" });
  expect(await checkpoints(repo)).toHaveLength(8);
});

test("text that someone typed among the Python tool's lines is journalled, with a warning", async () => {
  const repo = pythonProject();
  repo.edit(HANDOFF, "- phase: execution\n", "- phase: execution\n- Do not open the kiln\n");
  repo.edit(HANDOFF, "## Checkpoint History\n", "## Checkpoint History\nThe clock was wrong.\n");
  const { warnings } = await repo.envelope("note", "Migrate");
  expect(warnings.map(({ code }) => code)).toEqual(["hand_edit_replaced", "hand_edit_replaced"]);
  expect(repo.read(JOURNAL)).toMatch(/Do not open the kiln.*The clock was wrong/);
});

test("an imported spec in progress has what the Python tool's validate asks of one", async () => {
  const repo = project({ ".kiro/specs/demo/tasks.md": "- [x] 1. Glaze\n- [ ] 2. Fire\n" });
  await repo.specctl("import");
  expect(JSON.parse(repo.read(META))).toMatchObject({
    status: "in_progress",
    current_batch: null,
    next_action: expect.stringContaining("Fire"),
    last_checkpoint_at: expect.stringMatching(/^\d{4}-/),
  });
});

test("the note that the Python tool leaves at every checkpoint is not shown as a person's", async () => {
  const repo = pythonProject();
  repo.edit(HANDOFF, "The kiln is slow to heat.", "Resume from the single next action above.");
  expect((await repo.json("resume")).brief).not.toContain("single next action");
});

test("meta.json may have a comment, a last comma and other spellings, which outlive a write", async () => {
  const repo = pythonProject({ status: "InProgress", blockers: "No clay" });
  repo.edit(META, /\n}\n$/, ", # Ask Ana\n}\n");
  expect(await repo.json("status")).toMatchObject({ status: "in_progress", blockers: ["No clay"] });
  await repo.checkpoint();
  expect(repo.read(META)).toContain("# Ask Ana");
  expect((await repo.json("validate", "--strict")).findings).toEqual([]);
});
