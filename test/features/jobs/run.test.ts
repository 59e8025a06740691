import { spawnSync } from "node:child_process";
import { existsSync, statSync, symlinkSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { runStep } from "../../../src/features/jobs/run.js";
import { eventually, jobsProject, lives } from "../../support/jobs.js";
import { JOURNAL, temporaryFolder } from "../../support/project.js";

const COUNT = ["--", "sh", "-c", "echo x >> count"];

describe("a step in the foreground", () => {
  test("passes on its output and exit code, and keeps both", async () => {
    const repo = await jobsProject();
    const { code, stdout, stderr } = await repo.step("a", "--", "sh", "-c", "echo out; echo err > /dev/stderr; exit 7");
    expect({ code, stdout }).toEqual({ code: 7, stdout: "out\n" });
    expect(stderr).toMatch(/^err$/m);
    const job = await repo.job("a");
    expect(job).toMatchObject({ state: "failed", exit_code: 7, elsewhere: false });
    expect(repo.lines(job.log).sort()).toEqual(["err", "out"]);
    expect(repo.history()).toEqual(["a start", "a failed"]);
    expect((await repo.envelope("validate", "demo", "--strict")).code).toBe(0);
  });

  test("gets its arguments as they are, its standard input and the caller's folder", async () => {
    const repo = await jobsProject();
    repo.write("sub/file", "");
    const args = ["$HOME", "a b", "*", "", "--json", "--", "; touch x"];
    const script = 'printf "[%s]" "$@"; cat; ls';
    const { stdout } = await repo.run(["run", "--step", "a", "--", "sh", "-c", script, "sh", ...args], {
      cwd: "sub",
      input: "typed\n",
    });
    expect(stdout).toBe(`${args.map((arg) => `[${arg}]`).join("")}typed\nfile\n`);
  });

  test("leaves standard output to the one document under --json", async () => {
    const repo = await jobsProject();
    const { code, stdout, stderr } = await repo.step("a", "--json", "--", "sh", "-c", "echo noise; exit 3");
    expect(code).toBe(3);
    expect(JSON.parse(stdout)).toMatchObject({ ok: false, error: { code: "step_failed" }, data: { exit_code: 3 } });
    expect(stderr).toMatch(/^noise$/m);
  });

  test("ends although a server that it started keeps the pipes open", async () => {
    const repo = await jobsProject();
    expect((await repo.step("a", "--", "sh", "-c", "./hold server &")).code).toBe(0);
    await eventually(() => repo.lines("server.starts")).toHaveLength(1);
  });

  test("that a signal kills has failed, with the code that a shell gives", async () => {
    const repo = await jobsProject();
    expect((await repo.step("a", "--", "sh", "-c", "kill -9 $$")).code).toBe(137);
    expect(await repo.job("a")).toMatchObject({ state: "failed", signal: "SIGKILL" });
  });

  test("does not hold its output in memory", async () => {
    const repo = await jobsProject();
    const size = 300 * 2 ** 20;
    repo.write("peak.cjs", 'process.on("exit", () => console.error("peak", process.resourceUsage().maxRSS))');
    const { stderr } = await repo.run(["run", "--step", "a", "--", "head", "-c", String(size), "/dev/zero"], {
      nodeArgs: ["--require", repo.path("peak.cjs")],
      stdio: ["ignore", "ignore", "pipe"],
    });
    expect(statSync(repo.path((await repo.job("a")).log)).size).toBe(size);
    expect(Number(/peak (\d+)/.exec(stderr)[1]) * 1024).toBeLessThan(size * 0.6);
  });
});

describe("running a step again", () => {
  test("skips a success unless --again is given", async () => {
    const repo = await jobsProject();
    await repo.step("a", ...COUNT);
    expect(await repo.step("a", ...COUNT)).toMatchObject({ code: 0, stdout: expect.stringContaining("Skipped") });
    expect(repo.lines("count")).toHaveLength(1);
    await repo.step("a", "--again", ...COUNT);
    expect(repo.lines("count")).toHaveLength(2);
  });

  test("skips a success whose program has since been removed", async () => {
    const repo = await jobsProject();
    repo.program("once", "#!/bin/sh\nrm once\n");
    await repo.step("a", "--", "./once");
    expect((await repo.json("run", "--step", "a", "--", "./once")).action).toBe("skipped");
  });

  test("runs a changed command, and points it out", async () => {
    const repo = await jobsProject();
    await repo.step("a", "--", "echo", "one");
    const { data, warnings } = await repo.envelope("run", "--step", "a", "--", "echo", "two");
    expect(data.action).toBe("started");
    expect(warnings).toEqual([{ code: "command_changed", message: expect.stringContaining("echo one") }]);
  });

  test("says so when the success was in another folder", async () => {
    const repo = await jobsProject();
    await repo.step("a", "--", "true");
    const { stderr } = await repo.run(["run", "--step", "a", "--", "true"], { cwd: "specs" });
    expect(stderr).toContain("ran in another folder");
  });

  test("starts one process for ten simultaneous calls", async () => {
    const repo = await jobsProject();
    const ended = [];
    const calls = Array.from({ length: 10 }, (_, index) =>
      repo.envelope("run", "--step", "a", ...(index % 2 ? ["--detach"] : []), "--", "./hold", "a").then((result) => {
        ended.push(result);
        return result.error?.code ?? result.data.action;
      }),
    );
    await eventually(() => ended.length).toBeGreaterThanOrEqual(9);
    repo.release("a");
    const answers = await Promise.all(calls);
    await repo.specctl("jobs", "--wait");
    expect(answers.filter((answer) => !["joined", "step_running", "skipped"].includes(answer))).toEqual(["started"]);
    expect(repo.lines("a.starts")).toHaveLength(1);
    expect(repo.history()).toEqual(["a start", "a succeeded"]);
  });

  test.each(["SIGINT", "SIGKILL"])(
    "a script of five, ended by %s in the third, does the first two once",
    async (signal) => {
      const repo = await jobsProject();
      const names = ["one", "two", "three", "four", "five"];
      const script = `set -e\n${names.map((name) => `specctl run --step ${name} -- ./hold ${name}`).join("\n")}`;
      for (const name of names) if (name !== "three") repo.release(name);
      const first = repo.shell(script);
      await eventually(() => repo.lines("three.starts")).toHaveLength(1);
      first.signalGroup(signal);
      await first.ended;
      await eventually(async () => (await repo.job("three")).state).toBe(signal === "SIGINT" ? "interrupted" : "lost");
      repo.release("three");
      expect((await repo.shell(script).ended).code).toBe(0);
      expect(names.map((name) => repo.lines(`${name}.starts`).length)).toEqual([1, 1, 2, 1, 1]);
    },
  );
});

describe("stopping", () => {
  test.each([
    ["SIGINT", 130],
    ["SIGTERM", 143],
    ["SIGHUP", 129],
  ])("%s stops the program, journals an interruption and says how to resume", async (signal, code) => {
    const repo = await jobsProject();
    const { child, ended } = repo.start([
      "run",
      "--step",
      "a",
      "--",
      "sh",
      "-c",
      "trap 'exit 0' TERM; ./hold a & wait",
    ]);
    await eventually(() => repo.lines("a.starts")).toHaveLength(1);
    child.kill(signal);
    expect(await ended).toMatchObject({
      code,
      stderr: expect.stringMatching(/to resume.*specctl run demo --step a --/),
    });
    expect(lives(repo.lines("a.starts")[0])).toBe(false);
    expect(repo.history()).toEqual(["a start", "a interrupted"]);
  });

  test("an exit that is heard before the signal which caused it is still an interruption", async () => {
    const repo = await jobsProject();
    const controller = new AbortController();
    const onOutput = (pid) => {
      process.once("SIGCHLD", () => setImmediate(() => controller.abort()));
      process.kill(Number(pid.toString()), "SIGTERM");
    };
    const command = ["sh", "-c", "echo $$; exec sleep 60"];
    await runStep(repo.workspace(), { step: "a", command, signal: controller.signal, onOutput });
    expect(repo.history()).toEqual(["a start", "a interrupted"]);
  });

  const hasTerminal = process.platform === "linux" && spawnSync("script", ["--version"]).status === 0;
  test.runIf(hasTerminal)("Ctrl-C at a terminal reaches the program once, and ends the script around it", async () => {
    const repo = await jobsProject();
    repo.program(
      "tidy",
      "#!/bin/sh\ntrap 'sleep 0.5; echo INT >> heard; exit 0' INT\ntrap 'echo TERM >> heard' TERM\n./hold a\n",
    );
    repo.write("steps", "specctl run --step a -- ./tidy\necho next >> heard\n");
    const typing = "until [ -e a.starts ]; do sleep 0.05; done; printf '\\003'; until [ -e left ]; do sleep 0.05; done";
    await repo.shell(`(${typing}) | (script -qc 'exec bash steps' /dev/null; touch left)`, { SHELL: "/bin/sh" }).ended;
    expect(repo.lines("heard")).toEqual(["INT"]);
    expect(repo.history()).toEqual(["a start", "a interrupted"]);
  });

  test("the library stops a step when its signal is aborted", async () => {
    const repo = await jobsProject();
    const controller = new AbortController();
    const input = {
      step: "a",
      command: ["./hold", "a"],
      signal: controller.signal,
      onOutput: () => controller.abort(),
    };
    const { data, failure } = await runStep(repo.workspace(), input);
    expect([data.job.state, failure.code]).toEqual(["interrupted", "step_interrupted"]);
  });

  test.runIf(process.platform === "linux")(
    "a timeout ends orphans, daemons and those that ignore SIGTERM",
    async () => {
      const repo = await jobsProject();
      const script = "(./hold orphan &); (setsid ./hold daemon &); trap '' TERM; ./hold deaf";
      expect((await repo.step("a", "--timeout", "2", "--", "sh", "-c", script)).code).toBe(124);
      const pids = ["orphan", "daemon", "deaf"].flatMap((name) => repo.lines(`${name}.starts`));
      expect(pids.map(lives)).toEqual([false, false, false]);
      expect(await repo.job("a")).toMatchObject({ state: "failed", timed_out: true });
    },
  );
});

describe("--retry", () => {
  test("pauses longer each time, and stops at the first success", async () => {
    const repo = await jobsProject();
    const { code, stderr } = await repo.step("a", "--retry", "5", "--", "sh", "-c", '[ "$SPECCTL_ATTEMPT" = 3 ]');
    expect(code).toBe(0);
    expect(stderr.match(/next in .*/g)).toEqual(["next in 1 s", "next in 2 s"]);
    expect(await repo.job("a")).toMatchObject({ state: "succeeded", attempts: 3 });
  });

  test("gives up with the last exit code", async () => {
    const repo = await jobsProject();
    expect((await repo.step("a", "--retry", "1", "--", "sh", "-c", 'exit "1$SPECCTL_ATTEMPT"')).code).toBe(12);
  });

  test("makes no further attempt once the step is stopped", async () => {
    const repo = await jobsProject();
    const { job } = await repo.json("run", "--step", "a", "--detach", "--retry", "99", "--", "false");
    await eventually(() => repo.read(job.log)).toContain("next in");
    expect((await repo.json("jobs", "--stop")).jobs).toMatchObject([{ state: "interrupted" }]);
  });
});

describe("bad input", () => {
  test.each([
    [["--step", "a", "--", "no-such-program"], 1, "no_program"],
    [["--step", "a", "--detach", "--", "npm test && echo"], 1, "no_program"],
    [["--step", "a", "--", ""], 1, "no_program"],
    [["--step", "a", "--", `./${JOURNAL}`], 1, "not_executable"],
    [["--step", "a", "--", "./specs"], 1, "not_executable"],
    [["--step", "../a", "--", "true"], 1, "invalid_step"],
    [["--step", "", "--", "true"], 1, "invalid_step"],
    [["--step", "a".repeat(61), "--", "true"], 1, "invalid_step"],
    [["--step", `ghp_${"a1".repeat(15)}`, "--", "true"], 1, "invalid_step"],
    [["--step", "a", "--retry", "1.5", "--", "true"], 2, "usage"],
    [["--step", "a", "--timeout", "0", "--", "true"], 2, "usage"],
    [["--step", "a", "--detach", "--foreground", "--", "true"], 2, "usage"],
    [["--step", "a", "--wait", "--foreground", "--", "true"], 2, "usage"],
    [["--step", "a"], 2, "usage"],
  ])("run %j is refused, and changes nothing", async (args, code, error) => {
    const repo = await jobsProject();
    const before = repo.contents();
    expect(await repo.envelope("run", ...args)).toMatchObject({ code, error: { code: error } });
    expect(repo.contents()).toEqual(before);
  });

  test.each([[[]], [["--detach"]]])("an unwritable log is refused before anything starts %j", async (flags) => {
    const repo = await jobsProject();
    repo.write("specs/.local/jobs", "a file in the folder's place");
    expect((await repo.envelope("run", "--step", "a", ...flags, ...COUNT)).error.code).toBe("log_unwritable");
    expect([repo.lines("count"), repo.history()]).toEqual([[], []]);
  });

  test("a link does not lead the log out of the workspace", async () => {
    const repo = await jobsProject();
    const outside = temporaryFolder();
    repo.write("specs/.local/.gitignore", "*\n");
    symlinkSync(outside, repo.path("specs/.local/jobs"));
    expect((await repo.envelope("run", "--step", "a", ...COUNT)).error.code).toBe("outside_root");
    expect(existsSync(`${outside}/demo`)).toBe(false);
  });

  test.each([[[]], [["--detach"]]])("a script whose interpreter is missing fails with 127 %j", async (flags) => {
    const repo = await jobsProject();
    repo.program("script", "#!/no/such/interpreter\n");
    expect((await repo.step("a", ...flags, "--", "./script")).code).toBe(127);
    expect(repo.read((await repo.job("a")).log)).toContain("interpreter");
  });

  test("names in any script work, and case tells steps apart", async () => {
    const repo = await jobsProject();
    for (const step of ["移行", "Build", "build", "con"])
      await runStep(repo.workspace(), { step, command: ["echo", step] });
    const { jobs } = await repo.json("jobs");
    expect(jobs.map(({ log }) => repo.read(log))).toEqual(["移行\n", "Build\n", "build\n", "con\n"]);
  });
});
