import { appendFileSync, renameSync, symlinkSync, utimesSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { withLocalLock } from "../../../src/store/workspace/local.js";
import {
  gitProject,
  JOURNAL,
  META,
  Project,
  project,
  SPEC,
  TASKS,
  temporaryFolder,
  withSpec,
} from "../../support/project.js";

/** A checkpoint with one modified, one untracked and one clean key file. */
async function checkpointed() {
  const repo = await withSpec(
    gitProject({ "src/app.ts": "one\n", "src/key.ts": "key\n", "README.md": "read\nme\n" }),
    "- [ ] T1 a\n- [x] T2 b\n",
  );
  repo.commitAll("Plan");
  repo.write("src/app.ts", "two\n");
  repo.write('src/né "w".ts', "new\n");
  await repo.checkpoint("--file", "src/key.ts");
  return repo;
}

function cloneOf(repo, ...options) {
  const clone = new Project(temporaryFolder());
  clone.git("clone", "-q", ...options, `file://${repo.root}`, ".");
  return clone;
}

describe("the same content is fresh", () => {
  test.each([
    ["touching a file", (repo) => utimesSync(repo.path("README.md"), 1, 1)],
    ["staging", (repo) => repo.git("add", "-A")],
    ["committing", (repo) => repo.commitAll()],
    ["committing only the specs", (repo) => [repo.git("add", "specs"), repo.git("commit", "-qm", "Specs")]],
    ["amending", (repo) => [repo.git("add", "-A"), repo.git("commit", "-q", "--amend", "-m", "Again")]],
    ["rebasing", (repo) => [repo.commitAll(), repo.git("rebase", "-q", "--force-rebase", "--root")]],
    ["detaching HEAD", (repo) => repo.git("checkout", "-q", "--detach")],
    [
      "other line ends",
      (repo) =>
        ["README.md", "src/app.ts", "src/key.ts", `${SPEC}/design.md`].map((name) =>
          repo.write(name, repo.read(name).replaceAll("\n", "\r\n")),
        ),
    ],
    ["editing the notes", (repo) => repo.write(`${SPEC}/notes.md`, "More\n")],
  ])("after %s", async (_, act) => {
    const repo = await checkpointed();
    act(repo);
    expect(await repo.envelope("resume", "--check")).toMatchObject({
      code: 0,
      data: { verdict: "fresh", findings: [] },
    });
  });

  test("in a shallow autocrlf clone that lacks the recorded commit", async () => {
    const repo = await checkpointed();
    repo.commitAll();
    const clone = cloneOf(repo, "--depth=1", "-c", "core.autocrlf=true");
    expect(clone.read("README.md")).toBe("read\r\nme\r\n");
    expect(await clone.json("resume")).toMatchObject({ verdict: "fresh", findings: [] });

    clone.write("src/app.ts", "three\n");
    expect((await clone.json("resume")).findings.map(({ code, path }) => [code, path])).toEqual([
      ["code_changed", undefined],
      ["file_changed", "src/app.ts"],
    ]);
  });

  test("where only ignored paths changed", async () => {
    const repo = await withSpec(gitProject({ "specctl.json": '{"drift_ignore": ["*.log", "build/"]}' }));
    await repo.checkpoint();
    repo.write("deep/run.log", "x");
    repo.write("build/out.js", "x");
    expect((await repo.json("resume")).verdict).toBe("fresh");
  });
});

describe("drift names the file", () => {
  test.each([
    ["a second edit", (repo) => repo.write("src/app.ts", "six\n"), "file_changed", "src/app.ts"],
    ["a stash", (repo) => repo.git("stash", "-q", "--", "src/app.ts"), "file_changed", "src/app.ts"],
    ["a deleted untracked file", (repo) => repo.remove('src/né "w".ts'), "file_removed", 'src/né "w".ts'],
    ["a rename", (repo) => repo.git("mv", "README.md", "ABOUT.md"), "file_renamed", "ABOUT.md"],
    ["a new link out of the root", (repo) => symlinkSync("../elsewhere", repo.path("link")), "file_added", "link"],
    ["an edited key file", (repo) => repo.write("src/key.ts", "other\n"), "file_changed", "src/key.ts"],
    [
      "edited requirements",
      (repo) => repo.write(`${SPEC}/requirements.md`, "New goal\n"),
      "document_changed",
      `${SPEC}/requirements.md`,
    ],
    ["another branch", (repo) => repo.git("switch", "-qc", "side"), "branch_changed", undefined],
  ])("after %s", async (_, act, code, path) => {
    const repo = await checkpointed();
    act(repo);
    const { verdict, findings, brief } = await repo.json("resume");
    expect([verdict, findings.map((finding) => [finding.code, finding.path])]).toEqual(["drifted", [[code, path]]]);
    expect(brief).toContain(path ?? "switch or continue?");
    expect((await repo.run(["resume", "--check"])).code).toBe(1);
  });

  test("after a later commit, with the commit", async () => {
    const repo = await checkpointed();
    repo.write("README.md", "other\n");
    repo.commitAll("Rewrite the readme");
    expect((await repo.json("resume")).findings).toMatchObject([
      { path: "README.md" },
      { code: "commits_since", message: expect.stringContaining("Rewrite the readme") },
    ]);
  });

  test("in a subproject of a linked worktree, and only there", async () => {
    const repo = gitProject({ "app/specctl.json": "{}", "app/a.ts": "a", "b.ts": "b" });
    repo.git("worktree", "add", "-q", "linked");
    const app = await withSpec(new Project(repo.path("linked/app")));
    app.write("a.ts", "dirty");
    await app.checkpoint();
    app.write("../b.ts", "changed");
    expect((await app.json("resume")).verdict).toBe("fresh");
    app.write("a.ts", "changed");
    expect((await app.json("resume")).findings).toMatchObject([{ code: "file_changed", path: "a.ts" }]);
  });

  test("before the first commit", async () => {
    const repo = project({ "a.ts": "a" });
    repo.git("init", "-q");
    await (await withSpec(repo)).checkpoint();
    repo.commitAll();
    expect((await repo.json("resume")).verdict).toBe("fresh");
    repo.remove("a.ts");
    expect((await repo.json("resume")).findings[0]).toMatchObject({ code: "file_removed", path: "a.ts" });
  });
});

test("a renamed key file breaks the handoff, also one carried forward", async () => {
  const repo = await checkpointed();
  await repo.checkpoint();
  renameSync(repo.path("src/key.ts"), repo.path("src/lock.ts"));
  const findings = [{ code: "key_file_renamed", path: "src/key.ts", message: expect.stringContaining("src/lock.ts") }];
  expect(await repo.envelope("resume")).toMatchObject({ code: 1, ok: false, data: { verdict: "broken", findings } });
});

test.each(["tasks.md", "handoff.md", "meta.json", "design.md"])(
  "without %s it is broken, and still briefs",
  async (name) => {
    const repo = await checkpointed();
    repo.remove(`${SPEC}/${name}`);
    const data = {
      verdict: "broken",
      next_action: "Add the retry test",
      findings: [{ code: "document_missing", path: `${SPEC}/${name}` }],
    };
    expect(await repo.envelope("resume")).toMatchObject({ code: 1, data });
  },
);

test("without git, key files are compared and the brief says so", async () => {
  const repo = await withSpec(project({ "a.ts": "a" }));
  await repo.checkpoint("--file", "a.ts");
  expect((await repo.json("resume")).brief).toMatch(/Verdict: fresh.*no git/);
  repo.write("a.ts", "b");
  expect((await repo.json("resume")).verdict).toBe("drifted");
});

test("a failing git gives unknown", async () => {
  const repo = await checkpointed();
  repo.write(".git/index", "damaged");
  expect((await repo.json("resume")).verdict).toBe("unknown");
});

test("age in meta.json gives stale", async () => {
  const repo = await checkpointed();
  expect((await repo.json("list", "--stale")).specs).toEqual([]);
  repo.edit(META, /"last_checkpoint_at": "\d{4}/, '"last_checkpoint_at": "2020');
  expect((await repo.json("resume")).verdict).toBe("stale");
  expect((await repo.json("list", "--stale")).specs).toHaveLength(1);
});

test("hand ticks and missing evidence are reported, and change no verdict", async () => {
  const repo = await checkpointed();
  await repo.checkpoint("--evidence", "test/gone.test.ts", "--evidence", "all 12 tests pass");
  repo.edit(TASKS, "- [ ] T1 a\n- [x] T2", "- [x] T1 a\n- [ ] T2");
  const expected = [
    { message: "ticked by hand: T1" },
    { message: "unticked by hand: T2" },
    { code: "evidence_missing", path: "test/gone.test.ts" },
  ];
  expect(await repo.json("resume")).toMatchObject({ verdict: "fresh", findings: expected });
  await repo.specctl("note", "A write records the edits");
  expect((await repo.json("resume")).findings).toMatchObject(expected);
});

test("looking writes nothing, in git or elsewhere, and runs no command", async () => {
  const repo = await checkpointed();
  repo.edit(TASKS, "T1 a\n", "T1 a\n  - verify: touch ran\n- [x] T9 z\n  - verify: touch ran\n");
  utimesSync(repo.path("README.md"), 1, 1);
  // A reader that wanted the lock would wait for it, and fail.
  await withLocalLock(repo.workspace(), "demo", async () => {
    const before = repo.contents();
    for (const args of [
      "resume",
      "status",
      "validate",
      "list",
      "log",
      "doctor",
      "task list",
      "task next",
      "task discover",
      "repair --dry-run",
      "hook start",
    ])
      await repo.specctl(...args.split(" "));
    expect(repo.contents()).toEqual(before);
  });
});

test("hostile values in a cloned journal reach neither git's options nor files outside", async () => {
  const repo = await checkpointed();
  const outside = project({ "secret.txt": "s" });
  const event = JSON.parse(repo.read(JOURNAL).trimEnd().split("\n").at(-1));
  const git = {
    branch: "\u001b[2J--help",
    commit: `--output=${outside.path("written")}`,
    digest: "x",
    uncommitted: { "../x": "1" },
  };
  const key_files = { [`../${outside.root.split("/").at(-1)}/secret.txt`]: "1" };
  appendFileSync(
    repo.path(JOURNAL),
    `${JSON.stringify({ ...event, id: "evil", seq: event.seq + 1, snapshot: { ...event.snapshot, git, key_files } })}\n`,
  );
  const trace = project();
  const { stdout } = await repo.run(["resume"], { env: { GIT_TRACE: trace.path("calls") } });
  expect(trace.read("calls")).toContain("git status");
  expect(trace.read("calls")).not.toMatch(/--output|--help/);
  expect(stdout).toMatch(/key file .*secret.txt is missing/);
  expect(stdout).not.toContain("\u001b");
  expect(Object.keys(outside.contents())).toEqual(["secret.txt"]);
});

test("a small budget keeps the verdict and the next action, and says what it left out", async () => {
  const repo = await checkpointed();
  await repo.checkpoint("--completed", "Work ".repeat(50), "--decision", "Choice ".repeat(50));
  const { brief } = await repo.json("resume", "--budget", "500");
  expect(Buffer.byteLength(brief)).toBeLessThanOrEqual(500);
  expect(brief).toMatch(/Verdict: fresh[\s\S]*Add the retry test[\s\S]*Left out/);
});

test("a next action that is a task gives way once that task is done", async () => {
  const repo = await withSpec(project(), "- [ ] T1 Glaze\n- [ ] T2 Fire\n");
  await repo.checkpoint("--next", "T1 Glaze");
  await repo.specctl("task", "done", "T1", "--evidence", "It shines");
  expect(await repo.specctl("resume")).toContain("## Start with\n- T2 Fire\n");
});

test("in a folder that git ignores, the brief says that there was no git", async () => {
  const inner = await withSpec(
    new Project(gitProject({ ".gitignore": "scratch/\n", "scratch/specctl.json": "{}" }).path("scratch")),
  );
  await inner.checkpoint();
  expect(await inner.specctl("resume")).toContain("no git to compare");
});
