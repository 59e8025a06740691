import {
  appendFileSync,
  closeSync,
  ftruncateSync,
  mkdirSync,
  openSync,
  renameSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
  writeSync,
} from "node:fs";
import { describe, expect, test } from "vitest";
import { gitProject, JOURNAL, Project, SPEC, temporaryFolder, withSpec } from "../../support/project.js";

const CHECKPOINT = ["checkpoint", "--type", "done", "--next", "Fire it", "--completed", "Glazed", "--evidence", "Seen"];

async function planned(files = { "app.ts": "one\n" }) {
  const repo = await withSpec(gitProject(files), "- [ ] T1 a\n");
  repo.commitAll("Plan");
  return repo;
}

/** The verdict, and each finding's code and path. */
async function judged(repo) {
  const { verdict, findings } = await repo.json("resume");
  return [verdict, ...findings.map(({ code, path }) => (path ? `${code} ${path}` : code))];
}

function failingGit(repo, ...args) {
  expect(() => repo.git(...args)).toThrow();
}

describe("drift_ignore follows .gitignore", () => {
  const FILES = [
    "top.js",
    "lib/a.js",
    "lib/b.js",
    "lib/deep/b.js",
    "x/lib/a.js",
    "app/(shop)/p.js",
    "Run.LOG",
    "r.log",
  ];

  test.each([
    [["lib/*", "!lib/b.js"]],
    [["lib/", "!lib/b.js"]],
    [["*.log", "/top.js"]],
    [["app/(shop)/**", "# top.js"]],
    [["*", "!*/", "!b.js", "!specctl.json"]],
  ])("%j", async (drift_ignore) => {
    const repo = await planned({ "specctl.json": JSON.stringify({ drift_ignore }) });
    await repo.checkpoint();
    for (const name of FILES) repo.write(name, name);
    repo.write(".git/patterns", drift_ignore.join("\n"));
    const seenByGit = repo.git("ls-files", "--others", "--exclude-from=.git/patterns", "--", ":!specs").split("\n");
    expect((await repo.json("resume")).findings.map(({ path }) => path)).toEqual(seenByGit);
  });

  test("and still takes braces and a leading ./", async () => {
    const repo = await planned({ "specctl.json": '{"drift_ignore": ["*.{log,tmp}", "./out", "*.@(x|y)", "!(a|b)"]}' });
    await repo.checkpoint();
    for (const name of ["a/b.log", "c.tmp", "d.y", "out/d", "e/out/f"]) repo.write(name, name);
    expect(await judged(repo)).toEqual(["drifted", "file_added e/out/f"]);
    expect(await repo.specctl("doctor")).toMatch(/WARNING: .*"!\(a\|b\)".*plain characters/);
  });
});

describe("what git has not finished", () => {
  async function diverged() {
    const repo = await planned();
    repo.git("switch", "-qc", "side");
    repo.write("app.ts", "side\n");
    repo.commitAll("Side");
    repo.git("switch", "-q", "main");
    repo.write("app.ts", "main\n");
    repo.commitAll("Main");
    return repo;
  }

  test.each([
    ["merge", ["merge", "side"]],
    ["rebase", ["rebase", "side"]],
    ["rebase", ["rebase", "--apply", "side"]],
    ["cherry-pick", ["cherry-pick", "side"]],
    ["revert", ["revert", "--no-edit", "side"]],
  ])("a %s leads the brief, even after a checkpoint in it: %j", async (operation, args) => {
    const repo = await diverged();
    failingGit(repo, ...args);
    expect(await judged(repo)).toEqual(["drifted", "merge_unfinished"]);
    const { warnings } = await repo.envelope(...CHECKPOINT);
    expect(warnings).toMatchObject([{ message: expect.stringContaining(`git ${operation} --abort can discard`) }]);
    const { code, data } = await repo.envelope("resume", "--check");
    expect(code).toBe(1);
    expect(data.brief).toMatch(
      new RegExp(`## Start with\n- Stop: a ${operation} is unfinished.*\n- .*conflicts in app.ts`),
    );
    expect((await repo.json("status")).start_with).toEqual({ ...data.start_with, kind: "stop" });
  });

  test("a merge whose conflicts are settled is unfinished until it is committed", async () => {
    const repo = await diverged();
    await repo.checkpoint();
    failingGit(repo, "merge", "side");
    repo.write("app.ts", "main\n");
    repo.git("add", "app.ts");
    expect((await repo.json("resume")).findings).toMatchObject([
      { message: "a merge is unfinished, with no conflict left" },
    ]);
    repo.commitAll();
    expect(await judged(repo)).toEqual(["fresh"]);
  });

  test("so are the conflicts of a squash, which has no --abort", async () => {
    const repo = await diverged();
    failingGit(repo, "merge", "--squash", "side");
    await repo.checkpoint();
    expect((await repo.json("resume")).findings).toMatchObject([{ fix: "settle the conflicts and git add the files" }]);
  });

  test("a note that --abort discards comes back as its warning says", async () => {
    const repo = await diverged();
    failingGit(repo, "rebase", "side");
    const [{ message }] = (await repo.envelope("note", "Keep the kiln shut")).warnings;
    repo.git("rebase", "--abort");
    expect(repo.read(JOURNAL)).not.toContain("kiln");
    appendFileSync(repo.path(JOURNAL), repo.read(/append (\S+) to/.exec(message)[1]));
    expect(await repo.specctl("resume")).toContain("## Decisions\n- Keep the kiln shut");
  });
});

describe("edits that git status does not show", () => {
  function addSubmodule(repo, name, source = gitProject({ "a.ts": "a\n", "b.ts": "b\n" })) {
    repo.git("-c", "protocol.file.allow=always", "submodule", "-q", "add", source.root, name);
    repo.commitAll();
  }

  test.each([
    ["a submodule", (repo) => addSubmodule(repo, "lib")],
    [
      "a nested repository",
      (repo) => repo.git("clone", "-q", gitProject({ "a.ts": "a\n", "b.ts": "b\n" }).root, "lib"),
    ],
  ])("in %s are drift, and no more than that", async (_, make) => {
    const repo = await planned();
    make(repo);
    repo.write("lib/a.ts", "dirty\n");
    await repo.checkpoint();
    expect(await judged(repo)).toEqual(["fresh"]);
    repo.write("lib/a.ts", "dirtier\n");
    repo.remove("lib/b.ts");
    expect(await judged(repo)).toEqual(["drifted", "file_changed lib/a.ts", "file_removed lib/b.ts"]);
  });

  test("that were committed there show as its commit alone", async () => {
    const repo = await planned();
    addSubmodule(repo, "lib");
    repo.write("lib/a.ts", "dirty\n");
    await repo.checkpoint();
    new Project(repo.path("lib")).commitAll();
    expect(await judged(repo)).toEqual(["drifted", "file_changed lib"]);
  });

  test("in a submodule that is not checked out, or whose .git is damaged, are named as not compared", async () => {
    const repo = await planned();
    addSubmodule(repo, "lib");
    await repo.checkpoint();
    repo.git("submodule", "-q", "deinit", "-f", "lib");
    expect(await repo.specctl("resume")).toContain("not checked out here: lib/");
    await repo.checkpoint();
    expect(await judged(repo)).toEqual(["fresh"]);
    for (const stray of ["lib/a.ts", "lib/.git/empty"]) {
      repo.write(stray, "");
      expect((await repo.json("resume")).findings).toMatchObject([
        { message: "not compared, since git can't read that: lib/" },
      ]);
    }
  });

  test("two repositories down are drift", async () => {
    const repo = await planned();
    addSubmodule(repo, "lib");
    addSubmodule(new Project(repo.path("lib")), "deep");
    await repo.checkpoint();
    repo.write("lib/deep/a.ts", "changed\n");
    expect(await judged(repo)).toEqual(["drifted", "file_changed lib/deep/a.ts"]);
  });

  test("in a nested repository that git can't read are named as not compared", async () => {
    const repo = await planned();
    repo.git("clone", "-q", gitProject({ "a.ts": "a\n" }).root, "lib");
    await repo.checkpoint();
    repo.write("lib/.git/index", "damaged");
    expect(await repo.specctl("resume")).toMatch(/Verdict: fresh. .*not all could be[\s\S]*not compared.*: lib\//);
  });

  test.each(["--skip-worktree", "--assume-unchanged"])("in a file with %s are drift", async (flag) => {
    const repo = await planned();
    repo.git("update-index", flag, "app.ts");
    await repo.checkpoint();
    expect(await judged(repo)).toEqual(["fresh"]);
    repo.remove("app.ts");
    expect(await judged(repo)).toEqual(["drifted", "file_removed app.ts"]);
    repo.write("app.ts", "two\n");
    expect(await judged(repo)).toEqual(["drifted", "file_changed app.ts"]);
    await repo.checkpoint();
    repo.git("update-index", flag.replace("--", "--no-"), "app.ts");
    expect(await judged(repo)).toEqual(["fresh"]);
  });

  test("in a file whose name is not UTF-8 are named as not compared", async () => {
    const repo = await planned();
    writeFileSync(Buffer.from(`${repo.root}/caf\xe9`, "latin1"), "a");
    await repo.checkpoint();
    expect(await judged(repo)).toEqual(["fresh", "not_compared"]);
  });
});

describe("no drift", () => {
  test("from another worktree inside this one, even once git add has taken it in", async () => {
    const repo = await planned();
    await repo.checkpoint();
    repo.git("worktree", "add", "-q", ".claude/worktrees/x");
    const other = new Project(repo.path(".claude/worktrees/x"));
    other.write("app.ts", "other\n");
    expect(await judged(repo)).toEqual(["fresh"]);
    repo.commitAll();
    other.commitAll();
    expect(await judged(repo)).toEqual(["fresh"]);
  });

  test.each([
    ["merged", [["merge", "-q", "--no-ff", "side"]]],
    [
      "squashed",
      [
        ["merge", "-q", "--squash", "side"],
        ["commit", "-qm", "Squash"],
      ],
    ],
  ])("from a branch that was %s and deleted", async (_, steps) => {
    const repo = await planned();
    repo.git("switch", "-qc", "side");
    repo.write("app.ts", "two\n");
    repo.commitAll();
    await repo.checkpoint();
    repo.commitAll();
    for (const args of [["switch", "-q", "main"], ...steps, ["branch", "-qD", "side"]]) repo.git(...args);
    repo.git("reflog", "expire", "--expire=now", "--all");
    repo.git("gc", "-q", "--prune=now");
    expect(await repo.envelope("resume", "--check")).toMatchObject({ code: 0, data: { findings: [] } });
    repo.write("app.ts", "three\n");
    expect(await repo.json("resume")).toMatchObject({
      verdict: "drifted",
      brief: expect.not.stringContaining("switch"),
    });
  });

  test.each(["--ff-only", "--no-ff"])(
    "from a branch that was merged with %s and kept, until it moves on",
    async (how) => {
      const repo = await planned();
      repo.git("worktree", "add", "-q", "side");
      const side = new Project(repo.path("side"));
      await side.checkpoint();
      side.commitAll();
      repo.git("merge", "-q", how, "side");
      expect(await judged(repo)).toEqual(["fresh"]);
      side.commitAll("More");
      expect((await repo.json("resume")).findings).toMatchObject([{ fix: expect.stringContaining(`cd ${side.root}`) }]);
    },
  );

  test("from a worktree inside this one, after both were moved", async () => {
    const repo = await planned();
    repo.git("worktree", "add", "-q", ".claude/worktrees/x");
    await repo.checkpoint();
    const moved = new Project(`${temporaryFolder()}/moved`);
    renameSync(repo.root, moved.root);
    expect(await judged(moved)).toEqual(["fresh"]);
  });

  test("from committing a link", async () => {
    const repo = await planned();
    symlinkSync("app.ts", repo.path("link"));
    await repo.checkpoint();
    repo.commitAll();
    expect(await judged(repo)).toEqual(["fresh"]);
  });
});

describe("a very large file", () => {
  function poke(repo, size, at = 0, text = "x") {
    const fd = openSync(repo.path("data.bin"), "a+");
    ftruncateSync(fd, size);
    closeSync(fd);
    const writable = openSync(repo.path("data.bin"), "r+");
    writeSync(writable, text, at);
    closeSync(writable);
  }

  test("is compared by samples, and said to be", async () => {
    const repo = await planned();
    // Reading a terabyte whole would not end within the test.
    const size = 2 ** 40;
    poke(repo, size);
    utimesSync(repo.path("data.bin"), 1, 1);
    await repo.checkpoint("--file", "data.bin");
    expect(await judged(repo)).toEqual(["fresh", "partly_compared"]);
    expect(await repo.specctl("resume")).toContain("samples of the content: data.bin");
    poke(repo, size, 1_000_000);
    expect(await judged(repo)).toEqual(["unknown", "not_comparable"]);
    poke(repo, size, size - 1);
    expect(await judged(repo)).toEqual(["drifted", "file_changed data.bin"]);
  });

  test("that is new is drift, and committing it or taking that back is none", async () => {
    const repo = await planned();
    await repo.checkpoint();
    poke(repo, 40 * 2 ** 20);
    expect(await judged(repo)).toEqual(["drifted", "file_added data.bin"]);
    await repo.checkpoint();
    repo.commitAll();
    expect(await judged(repo)).toEqual(["fresh", "partly_compared"]);
    const clone = new Project();
    clone.git("clone", "-q", repo.root, ".");
    expect((await judged(clone))[0]).toBe(statSync(clone.root).birthtimeMs > 0 ? "fresh" : "unknown");
    utimesSync(repo.path("data.bin"), 1, 1);
    expect(await judged(repo)).toEqual(["unknown", "not_comparable"]);
    await repo.checkpoint();
    repo.git("reset", "-q", "HEAD^");
    expect(await judged(repo)).toEqual(["fresh"]);
  });
});

describe("a crowded folder", () => {
  test.each([
    ["node_modules/", 300],
    ["web/out/", 700],
  ])("such as %s takes one entry, gets a warning, and is still compared", async (folder, count) => {
    const repo = await planned();
    for (let index = 0; index < count; index++) repo.write(`${folder}p${index % 9}/${index}.js`, `${index}`);
    repo.write("web/main.js", "main");
    const { warnings } = await repo.envelope(...CHECKPOINT);
    expect(warnings).toMatchObject([{ code: "crowded_folder", message: expect.stringContaining(` ${folder},`) }]);
    expect(repo.read(JOURNAL).trimEnd().split("\n").at(-1).length).toBeLessThan(1000);
    expect(await judged(repo)).toEqual(["fresh"]);

    repo.write("web/main.js", "changed");
    expect(await judged(repo)).toEqual(["drifted", "file_changed web/main.js"]);
    repo.write("web/main.js", "main");
    repo.write(`${folder}p0/0.js`, "changed");
    expect(await judged(repo)).toEqual(["drifted", `file_changed ${folder}`]);
    repo.write(".git/info/exclude", folder);
    expect(await judged(repo)).toEqual(["fresh", "not_compared"]);
  });

  test("that git rm took out is recorded as gone", async () => {
    const repo = await planned({ "venv/a.py": "a" });
    repo.git("rm", "-qr", "venv");
    await repo.checkpoint();
    repo.git("checkout", "HEAD", "--", "venv");
    expect(await judged(repo)).toEqual(["drifted", "file_added venv/a.py"]);
  });
});

describe("a sparse checkout", () => {
  async function sparse(...folders) {
    const repo = await planned({
      "src/a.ts": "a",
      "lib/b.ts": "b",
      "docs/adr/0001-a.md": "a",
      ".claude/settings.json": "{}",
    });
    repo.write("steering/product.md", "Ours\n");
    await repo.checkpoint();
    repo.commitAll();
    repo.git("sparse-checkout", "set", ...folders);
    return repo;
  }

  test("that hides the spec is named, and init does not replace it", async () => {
    const repo = await sparse("src");
    const fix = "git sparse-checkout add specs";
    for (const args of ["init demo --title Again", "init Demo --title Again", "resume", "status demo", "doctor"])
      expect(await repo.envelope(...args.split(" "))).toMatchObject({ code: 1, error: { fix } });
    expect((await repo.envelope("list")).warnings).toMatchObject([{ code: "sparse_checkout" }]);
    expect(repo.git("status", "--porcelain")).toBe("");
  });

  test("loses no committed file to another spec, a note or setup", async () => {
    const repo = await sparse("src");
    expect((await repo.envelope("init", "other", "--title", "Other")).warnings).toMatchObject([
      { code: "sparse_checkout" },
    ]);
    for (const args of [
      ["note", "other", "Use kilns", "--as", "adr"],
      ["setup", "claude"],
    ])
      expect((await repo.envelope(...args)).error.code).toBe("sparse_checkout");
    await repo.specctl("doctor", "--fix");
    expect(repo.git("status", "--porcelain")).toBe("?? specs/active/other/");
  });

  test("that hides only code is no drift", async () => {
    expect(await judged(await sparse("src", "specs"))).toEqual(["fresh"]);
  });
});

test.each([
  ["*.jsonl", JOURNAL],
  ["meta.json", `${SPEC}/meta.json`],
  ["steering/", "steering/preferences.md"],
])("init and doctor warn when git ignores %s", async (rule, file) => {
  const repo = gitProject({ ".gitignore": `*.swp\n${rule}\n` });
  const message = expect.stringContaining(`git ignores ${file}`);
  expect((await repo.envelope("init", "demo", "--title", "Demo")).warnings).toMatchObject([{ message }]);
  const ignored = async () => (await repo.json("doctor")).checks.filter(({ code }) => code === "ignored_by_git");
  expect(await ignored()).toMatchObject([
    { level: "warning", message, fix: expect.stringContaining(`${rule} at .gitignore:2`) },
  ]);
  repo.git("add", "--force", "specs/active", "steering");
  repo.write(`${SPEC}/tasks.md.swp`, "");
  expect(await ignored()).toEqual([]);
});

test("commit subjects read right whatever encoding git is told to print", async () => {
  const repo = await planned();
  await repo.checkpoint();
  repo.git("config", "i18n.logOutputEncoding", "ISO-8859-1");
  repo.write("app.ts", "two\n");
  repo.commitAll("T1 Café crème");
  expect(await repo.specctl("resume")).toContain("T1 Café crème");
  expect(await repo.specctl("task", "discover")).toContain("T1 Café crème");
});

test("an empty .git, as a sandbox leaves in a folder, does not end the search for the workspace", async () => {
  const repo = await planned({ "src/a.ts": "a" });
  mkdirSync(repo.path("src/.git"));
  expect((await repo.answer(["status"], { cwd: "src" })).data.id).toBe("demo");
});
