import { delimiter } from "node:path";
import { describe, expect, test } from "vitest";
import { which } from "../../support/agents.js";
import { fault } from "../../support/faults.js";
import { eventually, lives } from "../../support/jobs.js";
import { ENV, gitProject, JOURNAL, project, withSpec } from "../../support/project.js";

const CHECKPOINT = ["checkpoint", "--type", "done", "--next", "Fire it", "--completed", "Glazed", "--evidence", "Seen"];

/** Options that put a shell script in front of git. */
function gitBehind(script) {
  const bin = project();
  bin.program("git", `#!/bin/sh\n${script}\nexec ${which("git")} "$@"\n`);
  return { env: { PATH: bin.root + delimiter + ENV.PATH } };
}

describe("a verify command", () => {
  test("may write to /dev/stderr and /dev/stdout, as a step may", async () => {
    const repo = await withSpec(project(), "- [ ] T1 a\n");
    const { runs } = await repo.json(
      "task",
      "done",
      "T1",
      "--verify",
      "echo one > /dev/stderr; echo two > /dev/stdout",
    );
    expect([runs[0].exit_code, runs[0].output.split("\n").sort()]).toEqual([0, ["one", "two"]]);
  });

  test.runIf(process.platform === "linux")("that runs out of time takes its daemons with it", async () => {
    const repo = await withSpec(project({ "specctl.json": '{"verify_timeout_seconds": 1}' }), "- [ ] T1 a\n");
    const verify = "(setsid sleep 600 & echo $! > daemon); sleep 600";
    const { data } = await repo.envelope("task", "done", "T1", "--verify", verify);
    expect(data.runs).toMatchObject([{ timed_out: true, exit_code: null }]);
    await eventually(() => lives(repo.read("daemon"))).toBe(false);
  });
});

describe("git", () => {
  test("is given no input to wait for", async () => {
    const repo = await withSpec(gitProject(), "- [ ] T1 a\n");
    repo.write("new.txt", "new");
    const options = gitBehind('[ -c /dev/stdin ] || { echo "fatal: the input is a pipe" >&2; exit 1; }');
    expect(await repo.answer(CHECKPOINT, options)).toMatchObject({ code: 0, warnings: [] });
    repo.write("new.txt", "newer");
    expect((await repo.answer(["resume"], options)).data.findings).toMatchObject([{ path: "new.txt" }]);
  });

  test("is stopped when it hangs, also with a child that holds its output", async () => {
    const repo = await withSpec(gitProject({ "specctl.json": '{"git_timeout_seconds": 1}' }));
    await repo.checkpoint();
    const options = gitBehind(`while [ -e ${repo.root} ]; do sleep 0.2; done & wait`);
    const message = expect.stringContaining("git status did not finish in 1 second");
    expect((await repo.answer(["resume"], options)).data).toMatchObject({
      verdict: "unknown",
      findings: [{ message, fix: expect.stringContaining("git_timeout_seconds") }],
    });
    expect(await repo.answer(CHECKPOINT, options)).toMatchObject({
      code: 0,
      warnings: [{ code: "git_failed", message }],
    });
  });

  test("that hangs does not cost a hook the list of several specs", async () => {
    const repo = await withSpec(gitProject({ "specctl.json": '{"git_timeout_seconds": 1}' }));
    await repo.specctl("init", "other", "--title", "Other");
    const { stdout } = await repo.run(["hook", "start", "--host", "claude"], gitBehind("exec sleep 600"));
    expect(stdout).toMatch(/# other: Other.*These specs are open too.*- demo: Demo/);
  });

  test("that refuses the folder's owner gives its own remedy, and resume later gives the cause", async () => {
    const repo = await withSpec(gitProject(), "- [ ] T1 a\n");
    const options = { env: { GIT_TEST_ASSUME_DIFFERENT_OWNER: "1" } };
    const remedy = expect.stringContaining(`git config --global --add safe.directory ${repo.root}`);
    for (const args of [["task", "done", "T1", "--evidence", "Seen"], CHECKPOINT])
      expect(await repo.answer(args, options)).toMatchObject({ code: 0, warnings: [{ message: remedy }] });
    expect((await repo.answer(["doctor"], options)).data.checks).toContainEqual(
      expect.objectContaining({ level: "warning", code: "git", fix: remedy }),
    );
    expect(await repo.json("resume")).toMatchObject({
      verdict: "unknown",
      findings: [{ message: expect.stringContaining("dubious ownership") }],
    });
    expect(repo.read(JOURNAL)).not.toContain(repo.root);
  });

  test("that lacks a filter's program says which", async () => {
    const repo = await withSpec(gitProject({ ".gitattributes": "*.bin filter=store\n" }));
    repo.git("config", "filter.store.clean", "no-such-filter");
    repo.git("config", "filter.store.required", "true");
    repo.write("a.bin", "a");
    const message = expect.stringMatching(/no-such-filter.*install the program of git's filter "store"/);
    expect((await repo.envelope(...CHECKPOINT)).warnings).toMatchObject([{ message }]);
  });

  test("that is not installed is named, and costs no checkpoint", async () => {
    const repo = await withSpec(gitProject());
    expect(await repo.answer(CHECKPOINT, { env: { PATH: project().root } })).toMatchObject({
      code: 0,
      warnings: [{ message: expect.stringContaining("git is not on the PATH") }],
    });
  });

  test("that can't hash is noticed by doctor, even in a clean tree", async () => {
    const repo = await withSpec(gitProject());
    repo.commitAll();
    const { checks } = (await repo.answer(["doctor"], gitBehind('[ "$1" = hash-object ] && exit 3'))).data;
    expect(checks.find(({ code }) => code === "git")).toMatchObject({
      level: "warning",
      message: "resume can't compare the code: git hash-object failed: exit code 3",
    });
  });

  test("hashes more paths than fit on one command line", async () => {
    const repo = await withSpec(gitProject());
    const names = Array.from({ length: 480 }, (_, index) => `-${index}${"n".repeat(240)}`);
    for (const name of names) repo.write(name, name);
    await repo.checkpoint();
    repo.commitAll();
    repo.write(names.at(-1), "changed");
    expect((await repo.json("resume")).findings.flatMap(({ path }) => path ?? [])).toEqual([names.at(-1)]);
  });
});

// Only the search and the handing over are tried here: a script stands in for cmd.exe.
describe("as on Windows", () => {
  async function windows() {
    const repo = await withSpec(project({ "bin/tool.cmd": "@echo off\r\n" }));
    repo.program("cmd.exe", '#!/bin/sh\nprintf "%s\\n" "$@"\n');
    const options = fault({ platform: "win32" });
    const env = { ...options.env, PATH: repo.path("bin"), PATHEXT: ".cmd", comspec: repo.path("cmd.exe") };
    return (...command) => repo.run(["run", "--step", "a", "--", ...command], { ...options, env });
  }

  test("a .cmd program on the PATH is started through cmd.exe, with its arguments quoted", async () => {
    const { code, stdout } = await (await windows())("tool", "a & b");
    expect([code, stdout]).toEqual([0, expect.stringMatching(/\/c\n""\S+\/bin\/tool\.cmd" "a & b""\n$/)]);
  });

  test("an argument that cmd.exe can't pass on is refused, and nothing advises chmod", async () => {
    const run = await windows();
    expect((await run("tool", "a\nb")).stderr).toContain("line break");
    expect((await run("./cmd.exe.txt")).stderr).toContain("no program");
    expect((await run("./specs/.gitattributes")).stderr).toContain("fix: name its interpreter first");
  });
});

test("a read-only file system gets its cause and a way out, without an errno", async () => {
  const repo = await withSpec(project(), "- [ ] T1 a\n");
  for (const args of [CHECKPOINT, ["task", "start", "T1"], ["run", "--step", "a", "--", "true"], ["setup", "codex"]]) {
    const { error } = await repo.answer(args, fault({ mode: "readonly" }));
    expect(error).toMatchObject({
      message: expect.stringContaining("read-only"),
      fix: expect.stringContaining("sandbox"),
    });
    expect(error.message).not.toContain("EROFS");
  }
});
