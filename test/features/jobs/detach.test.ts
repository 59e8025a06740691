import { describe, expect, test } from "vitest";
import { runStep } from "../../../src/features/jobs/run.js";
import { init } from "../../../src/index.js";
import { withLocalLock } from "../../../src/store/workspace/local.js";
import { eventually, jobsProject, lives } from "../../support/jobs.js";
import { gitProject, META } from "../../support/project.js";

describe("a detached job", () => {
  test("finishes exactly once after its terminal's process group gets SIGHUP", async () => {
    const repo = await jobsProject();
    const terminal = repo.shell("specctl run --step a --wait -- ./hold a");
    await eventually(() => repo.lines("a.starts")).toHaveLength(1);
    terminal.signalGroup("SIGHUP");
    await terminal.ended;
    process.kill((await repo.job("a")).supervisor_pid, "SIGHUP");
    expect((await repo.json("run", "--step", "a", "--detach", "--", "./hold", "a")).action).toBe("joined");
    repo.release("a");
    await eventually(() => repo.history()).toEqual(["a start", "a succeeded"]);
    expect([repo.lines("a.starts").length, repo.lines("a.ends").length]).toEqual([1, 1]);
  });

  test("is running and journalled by the time the library returns", async () => {
    const repo = await jobsProject();
    const { data } = await runStep(repo.workspace({ actor: "-night shift" }), {
      step: "a",
      command: ["./hold", "a"],
      detach: true,
    });
    expect(lives(data.job.pid)).toBe(true);
    expect(repo.reading().events.at(-1)).toMatchObject({ step: "a", action: "start", actor: "-night shift" });
  });

  test("is not joined by another command, by --again or from the foreground", async () => {
    const repo = await jobsProject();
    await repo.hold("a");
    for (const args of [
      ["--detach", "--", "true"],
      ["--detach", "--again", "--", "./hold", "a"],
      ["--", "./hold", "a"],
    ])
      expect(await repo.envelope("run", "--step", "a", ...args)).toMatchObject({
        code: 1,
        error: { code: "step_running" },
      });
  });

  test("passes its output and exit code to --wait", async () => {
    const repo = await jobsProject();
    expect(await repo.step("a", "--wait", "--", "sh", "-c", "echo out; exit 4")).toMatchObject({
      code: 4,
      stdout: "out\n",
    });
  });

  test("passes all of a long output to the --wait that started it", async () => {
    const repo = await jobsProject();
    const { stdout } = await repo.step("a", "--wait", "--", "seq", "100000");
    expect(stdout.trimEnd().split("\n")).toHaveLength(100000);
  });

  test("is interrupted when its supervisor gets SIGTERM, as at a shutdown", async () => {
    const repo = await jobsProject();
    const job = await repo.hold("a");
    process.kill(job.supervisor_pid, "SIGTERM");
    await eventually(() => repo.history()).toEqual(["a start", "a interrupted"]);
    expect(lives(job.pid)).toBe(false);
  });
});

describe("a job's result", () => {
  test("is known while the spec is locked, and journalled afterwards", async () => {
    const repo = await jobsProject();
    await repo.hold("a");
    await withLocalLock(repo.workspace(), "demo", async () => {
      repo.release("a");
      await eventually(async () => (await repo.job("a")).state).toBe("succeeded");
      expect(repo.history()).toEqual(["a start"]);
    });
    await eventually(() => repo.history()).toEqual(["a start", "a succeeded"]);
  });

  test("is journalled once an unreadable spec is mended", async () => {
    const repo = await jobsProject();
    await repo.hold("a");
    const meta = repo.read(META);
    repo.write(META, "{");
    repo.release("a");
    await eventually(async () => (await repo.job("a")).state).toBe("succeeded");
    repo.write(META, meta);
    await eventually(() => repo.history()).toEqual(["a start", "a succeeded"]);
  });

  test("that could not be journalled is added by the next run, which skips the step", async () => {
    const repo = await jobsProject();
    const args = ["run", "--step", "a", "--", "sh", "-c", `mv ${META} meta.away`];
    expect(await repo.envelope(...args)).toMatchObject({ code: 0, warnings: [{ code: "step_not_journalled" }] });
    repo.write(META, repo.read("meta.away"));
    expect((await repo.json(...args)).action).toBe("skipped");
    expect(repo.history()).toEqual(["a start", "a succeeded"]);
  });

  test("outlasts git taking its start out of the journal", async () => {
    const repo = await jobsProject(gitProject());
    repo.commitAll();
    await repo.hold("a");
    repo.git("checkout", "--", "specs");
    expect((await repo.json("run", "--step", "a", "--detach", "--", "./hold", "a")).action).toBe("joined");
    repo.release("a");
    await eventually(() => repo.history()).toEqual(["a start", "a succeeded"]);
  });

  test("does not pass to a later spec with the same id", async () => {
    const repo = await jobsProject();
    await repo.step("a", "--", "true");
    repo.remove("specs/active/demo");
    await init(repo.workspace({ now: () => new Date(Date.now() + 5000) }), { id: "demo", title: "Another" });
    expect((await repo.json("jobs")).jobs).toEqual([]);
  });
});

describe("weak-connection mode", () => {
  test("makes run detach until it is switched off, and is not committed", async () => {
    const repo = await jobsProject(gitProject());
    repo.commitAll();
    const detaches = async (...flags) =>
      (await repo.json("run", "--step", `s${flags.length}`, ...flags, "--", "true")).job.detached;
    expect((await repo.json("mode", "weak-connection", "on")).on).toBe(true);
    expect(repo.git("status", "--porcelain")).toBe("");
    expect(await detaches()).toBe(true);
    expect(await detaches("--foreground")).toBe(false);
    expect((await repo.json("mode")).on).toBe(true);
    await repo.specctl("mode", "weak-connection", "off");
    expect(await detaches("--retry", "0")).toBe(false);
  });

  test("warns when it makes a step overlap with the one before", async () => {
    const repo = await jobsProject();
    await repo.specctl("mode", "weak-connection", "on");
    const warnings = async (step) => (await repo.envelope("run", "--step", step, "--", "./hold", step)).warnings;
    expect(await warnings("a")).toEqual([]);
    expect(await warnings("b")).toMatchObject([{ code: "steps_overlap" }]);
  });

  test.each([[["on"]], [["weak-connection", "maybe"]]])("mode %j is wrong usage", async (args) => {
    const repo = await jobsProject();
    expect((await repo.run(["mode", ...args])).code).toBe(2);
  });
});
