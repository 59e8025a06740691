import { chmodSync, statSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { checkpoint, resume } from "../../../src/index.js";
import { HANDOFF, JOURNAL, META, project, SPEC, TASKS, withSpec } from "../../support/project.js";
import { GITHUB_TOKEN } from "../../support/secrets.js";

const DONE = ["checkpoint", "--type", "done", "--next", "Add the retry test"];
const codes = ({ warnings }) => warnings.map(({ code }) => code);

describe("what is refused", () => {
  test.each([
    [["--type", "paused"], 2],
    [["--next", "Working on it…"], 1],
    [["--task", "T9"], 1],
    [["--status", "completed"], 1],
    [["--status", "completed", "--force"], 2],
    [["--status", "archived"], 2],
    [["--strict"], 1],
    [["--file", "../elsewhere"], 1],
    [["--completed", "x".repeat(65537)], 1],
  ])("case %#, with a fix and no change", async (flags, code) => {
    const repo = await withSpec(project(), "- [ ] T1 a\n");
    repo.remove("specs/.local");
    const before = repo.contents();
    const { stdout, stderr, code: exit } = await repo.run([...DONE, ...flags]);
    expect([exit, stdout]).toEqual([code, ""]);
    expect(stderr).toMatch(/^error: .+\n {2}fix: .+\n$/);
    expect(repo.contents()).toEqual(before);
  });

  test("any write to an archived spec", async () => {
    const repo = await withSpec(project());
    await repo.specctl("archive", "demo", "--force", "--reason", "Given up");
    expect((await repo.envelope(...DONE, "demo")).error).toMatchObject({
      code: "archived",
      fix: "specctl restore demo",
    });
    expect((await repo.json("log", "demo")).events.at(-1)).toMatchObject({
      event: "archive",
      forced: true,
      reason: "Given up",
    });
  });
});

test("a thin checkpoint is written with warnings, and a new batch gets its heading", async () => {
  const repo = await withSpec(project(), "- [ ] T1 a\n");
  expect(codes(await repo.envelope(...DONE, "--task", "T1", "--batch", "B2"))).toEqual(["no_evidence", "new_batch"]);
  expect(repo.read(TASKS)).toMatch(/batch_id: B2\n[\s\S]*- \[x\] T1 a\n\n### Batch B2\n$/);
  expect((await repo.json("task", "list")).tasks[0].proof).toBe("unverified");
});

test("a repeated key changes nothing, and runs nothing", async () => {
  const repo = await withSpec(project());
  const { event } = await repo.checkpoint("--key", "k1");
  const before = repo.contents();
  expect(await repo.checkpoint("--key", "k1", "--verify", "exit 1")).toMatchObject({ repeated: true, event });
  expect(repo.contents()).toEqual(before);
});

test("a checkpoint replaces the blockers, and says which it cleared", async () => {
  const repo = await withSpec(project());
  await repo.checkpoint("--type", "blocked", "--blocker", "No key", "--blocker", "No door");
  expect((await repo.envelope("set-status", "--status", "completed")).error.message).toContain(
    "2 blockers are standing",
  );
  expect(await repo.specctl(...DONE, "--blocker", "No door")).toContain("Cleared blocker: No key\n");
});

test("text comes from a file or standard input", async () => {
  const repo = await withSpec(project({ "why.txt": Buffer.from("\ufeffline one\nline two\n", "utf16le") }));
  await repo.run(["checkpoint", "--type", "failed", "--failure-file", "why.txt", "--next", "-"], { input: "写测试\n" });
  expect((await repo.json("log")).events.at(-1)).toMatchObject({
    failure: "line one\nline two",
    next_action: "写测试",
  });
});

test.each([
  "x\n## Evidence\n- [ ] stray",
  "```",
  "<!-- open",
  "[ ] box",
  "# heading",
  "\u001b[2Jwipe",
  'fee $1, then $& and $$ \\"',
])("the blocker %j stays text", async (text) => {
  const repo = await withSpec(project());
  const headings = () => repo.read(HANDOFF).match(/^##? .*/gm);
  const before = headings();
  await repo.checkpoint("--type", "blocked", "--blocker", text);
  await repo.specctl("note", "Keep it plain");
  expect(headings()).toEqual(before);
  expect(repo.read(HANDOFF)).not.toMatch(/^\s*(- )?(\[ \]|```|<!-- open)/m);
  expect((await repo.json("status")).blockers).toEqual([text]);
  expect(await repo.specctl("resume")).not.toContain("\u001b");
  expect((await repo.json("validate")).findings.map(({ rule }) => rule)).toEqual(["no_tasks"]);
});

describe("what people type", () => {
  test("their sections, comments, keys and permissions outlast thirty writes", async () => {
    const repo = await withSpec(project());
    const mine = '## Mine\r\n*  odd   spacing \\" \r\n\r\n';
    repo.edit(HANDOFF, "## Evidence\n\n", `${mine}## Evidence\n\n<!-- keep me -->\n`);
    repo.edit(META, '"title"', '"mine" :  [1.10, 12345678901234567890, "a\\"b"],\n  "title"');
    chmodSync(repo.path(HANDOFF), 0o640);
    for (let round = 0; round < 30; round++)
      await checkpoint(repo.workspace(), { type: "done", next: `Step ${round}`, evidence: [`run ${round}`] });
    expect(repo.read(HANDOFF)).toContain(mine);
    expect(repo.read(HANDOFF).match(/keep me/g)).toHaveLength(1);
    expect(repo.read(META)).toContain('"mine" :  [1.10, 12345678901234567890, "a\\"b"],');
    expect(statSync(repo.path(HANDOFF)).mode & 0o777).toBe(0o640);
  });

  test("their next action and blocker are obeyed, journalled, and replaced only with a warning", async () => {
    const repo = await withSpec(project());
    await repo.checkpoint("--type", "blocked", "--blocker", "No key");
    repo.edit(HANDOFF, "Action\n\n- Add the retry test", "Action\n\nCall the locksmith");
    repo.edit(HANDOFF, "Blockers\n\n- No key", "Blockers\n\n- No key\n* Legal must agree");
    const expected = { next_action: "Call the locksmith", blockers: ["No key", "Legal must agree"] };
    expect(await repo.json("resume")).toMatchObject(expected);
    expect((await repo.envelope("validate", "--strict")).data.findings.map(({ rule }) => rule)).toContain(
      "outside_edit",
    );

    await repo.specctl("note", "Wait a week");
    expect(JSON.parse(repo.read(META))).toMatchObject(expected);
    expect(repo.read(HANDOFF)).toContain("- No key\n* Legal must agree");
    expect(codes(await repo.envelope(...DONE))).toContain("hand_edit_replaced");
    expect(await repo.specctl("log")).toContain("Call the locksmith");
  });

  test("a blocker added beside clipped ones loses none of them", async () => {
    const repo = await withSpec(project());
    const blocker = Array.from({ length: 9 }, (_, index) => `${index} ${"long ".repeat(200)}`);
    await checkpoint(repo.workspace(), { type: "blocked", next: "Ask around", blocker });
    repo.edit(HANDOFF, "## Current Blockers\n\n", "## Current Blockers\n\n- Mine\n");
    expect((await repo.json("status")).blockers).toEqual([...blocker, "Mine"]);
  });

  test("an edit of meta.json is obeyed, and one of the status lines in handoff.md is not", async () => {
    const repo = await withSpec(project());
    repo.edit(META, '"Demo"', '"Renamed"');
    repo.edit(HANDOFF, "status: draft", "status: completed");
    expect(await repo.json("status")).toMatchObject({ title: "Renamed", status: "draft" });
    await repo.specctl("note", "Keep the name");
    expect((await repo.json("log")).events[1]).toMatchObject({ event: "edit", meta: { title: "Renamed" } });
    expect(repo.read(HANDOFF)).toContain("- status: draft");
  });
});

test("credentials are never stored, and what people typed is pointed out without being repeated", async () => {
  const repo = await withSpec(project({ "a.ts": "" }));
  const made = await repo.envelope(
    ...DONE,
    "--completed",
    `Set ${GITHUB_TOKEN}`,
    "--verify",
    `echo ${GITHUB_TOKEN}; pwd`,
    "--file",
    repo.path("a.ts"),
    "--evidence",
    repo.path("a.ts"),
  );
  expect(codes(made)).toContain("credential_masked");
  expect(JSON.stringify(repo.contents())).not.toMatch(new RegExp(`${GITHUB_TOKEN}|${repo.root}`));

  repo.write(`${SPEC}/notes.md`, `# Notes\n${GITHUB_TOKEN}\nsee /home/dev/x\n`);
  for (const args of [DONE, ["resume"], ["validate"]]) {
    const { stdout, stderr } = await repo.run(args);
    expect(stdout + stderr).toMatch(
      /notes.md:2: this line holds a credential[\s\S]*notes.md:3: this line holds a home path/,
    );
    expect(stdout + stderr).not.toContain(GITHUB_TOKEN);
  }
});

test("after 500 checkpoints and 400 changed files, the handoff and the brief keep their bounds", async () => {
  const repo = await withSpec(project(), "- [ ] T1 a\n");
  const many = (word) => Array.from({ length: 12 }, (_, index) => `${word} ${index} ${"図<a ".repeat(300)}`);
  const workspace = repo.workspace();
  for (let round = 0; round < 495; round++)
    await checkpoint(workspace, { type: "done", next: `Step ${round}`, decision: [`Choice ${round}`] });
  repo.git("init", "-q");
  const [failure, cause, correction] = many("Failure").map((text) => text.repeat(30));
  for (let round = 0; round < 5; round++) {
    const lists = {
      blocker: many("Blocker"),
      completed: many("Done"),
      evidence: many("Seen"),
      decision: many("Choice"),
    };
    await checkpoint(repo.workspace(), {
      type: "failed",
      next: many("Next")[0],
      batch: "B".repeat(200),
      failure,
      cause,
      correction,
      ...lists,
    });
  }
  for (let index = 0; index < 400; index++) repo.write(`src/file-${index}.ts`, `${index}`);

  const { brief, findings } = (await resume(repo.workspace())).data;
  expect(findings.filter(({ code }) => code === "file_added")).toHaveLength(400);
  expect(repo.bytes(HANDOFF).length).toBeLessThan(8000);
  expect(repo.read(HANDOFF)).toMatch(/whole in event \w{12}/);
  expect(Buffer.byteLength(brief)).toBeLessThanOrEqual(6000);
  expect(Buffer.from(brief).subarray(0, 2000).toString()).toMatch(/Verdict: drifted[\s\S]*Next 0[\s\S]*Blocker 0/);
  expect(brief).toMatch(/\/: 400 added/);
  expect(repo.read(JOURNAL)).toContain(JSON.stringify(failure));
});

test.each([
  ["Run rm -rf build/*", "Run rm -rf build/"],
  ["Rename to a_b", "Rename to ab"],
])("the handoff tells %j from %j", async (first, second) => {
  const repo = await withSpec(project());
  await repo.checkpoint("--next", first);
  await repo.checkpoint("--next", second);
  expect(repo.read(HANDOFF)).toContain(`Action\n\n- ${second}\n`);
});

test("a table that a person typed keeps its layout through other writes", async () => {
  const repo = await withSpec(project());
  const typed = "## Evidence\n\n- None\n\n| run | ms |\n| --- | --- |\n| 1 | 20 |\n";
  repo.edit(HANDOFF, "## Evidence\n\n- None\n", typed);
  await repo.specctl("task", "add", "Other work");
  expect(repo.read(HANDOFF)).toContain(typed);
});

test.each(["`B3` api", "第1\u3000批", "B4 ##"])("the batch %j reads back", async (batch) => {
  const repo = await withSpec(project(), "- [ ] T1 a\n");
  for (const _ of [1, 2]) await repo.checkpoint("--batch", batch);
  expect([repo.read(TASKS).match(/^### /gm).length, (await repo.json("validate")).findings]).toEqual([2, []]);
});

test("keys that look like credentials stay apart", async () => {
  const repo = await withSpec(project());
  await repo.checkpoint("--key", `${GITHUB_TOKEN}a`);
  expect((await repo.checkpoint("--key", `${GITHUB_TOKEN}b`)).repeated).toBe(false);
  expect((await repo.checkpoint("--key", `${GITHUB_TOKEN}b`)).repeated).toBe(true);
});

test.each([2 ** 52, Number.MAX_SAFE_INTEGER])("an event with the seq %i does not outrank later ones", async (seq) => {
  const repo = await withSpec(project());
  const event = {
    id: "far",
    seq,
    at: "2099-01-01T00:00:00Z",
    actor: "x",
    event: "status",
    status: "ready",
    phase: "design",
  };
  repo.write(JOURNAL, `${repo.read(JOURNAL)}${JSON.stringify(event)}\n`);
  await repo.checkpoint();
  expect((await repo.json("status")).status).toBe("in_progress");
});
