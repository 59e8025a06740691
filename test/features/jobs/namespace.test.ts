import { spawnSync } from "node:child_process";
import { utimesSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { fault } from "../../support/faults.js";
import { eventually, jobsProject } from "../../support/jobs.js";

const NAMESPACE = ["unshare", "--user", "--map-root-user", "--pid", "--fork", "--kill-child"];
const SANDBOX = [...NAMESPACE, "--mount-proc"];
const DETACH = ["run", "--step", "a", "--detach", "--", "./hold", "a"];
const isPossible = spawnSync(SANDBOX[0], [...SANDBOX.slice(1), "true"]).status === 0;

describe.runIf(isPossible)("in a process namespace", () => {
  test.each([
    ["that specctl leads", SANDBOX],
    ["that a shell leads", [...SANDBOX, "sh", "-c", '"$@"; exit $?', "sh"]],
    ["with the /proc of the machine", NAMESPACE],
  ])("%s, a detached job is warned of, and then lost", async (_, under) => {
    const repo = await jobsProject();
    expect((await repo.answer(DETACH, { under })).warnings).toMatchObject([
      { code: "job_ends_with_command", message: expect.stringMatching(/will not outlive this command.*--wait/) },
    ]);
    for (const options of [{}, { under }])
      expect((await repo.answer(["jobs"], options)).data.jobs).toMatchObject([{ state: "lost", elsewhere: false }]);
    repo.release("a");
    const again = await repo.answer(["run", "--step", "a", "--wait", "--", "./hold", "a"], { under });
    expect([again.data.job.state, repo.history()]).toEqual([
      "succeeded",
      ["a start", "a lost", "a start", "a succeeded"],
    ]);
  });

  test("that stays, as a container's does, a detached job gets no warning and goes on", async () => {
    const repo = await jobsProject();
    const script = 'setsid -w "$@"; while [ -e hold ]; do sleep 0.1; done';
    const container = repo.start(["--json", ...DETACH], { under: [...SANDBOX, "sh", "-c", script, "sh"] });
    await eventually(() => container.output.stdout).toContain('"warnings":[]');
    expect(await repo.job("a")).toMatchObject({ state: "running", out_of_sight: true, pid: null });
    repo.release("a");
    expect((await repo.json("jobs", "--wait")).jobs).toMatchObject([{ state: "succeeded" }]);
  });

  test("a job outside is seen to run, is not started twice, and can be stopped", async () => {
    const repo = await jobsProject();
    await repo.hold("a");
    const inside = (...args) => repo.answer(args, { under: SANDBOX });
    expect((await inside("jobs")).data.jobs).toMatchObject([
      { state: "running", elsewhere: false, out_of_sight: true },
    ]);
    expect(await inside(...DETACH)).toMatchObject({ data: { action: "joined" }, warnings: [] });
    expect((await inside("jobs", "--stop")).data).toMatchObject({ stopped: ["a"], jobs: [{ state: "interrupted" }] });
    expect(repo.lines("a.starts")).toHaveLength(1);
  });

  test.each(["--detach", "--foreground"])(
    "a program run with %s outside lives on without its supervisor",
    async (how) => {
      const repo = await jobsProject();
      repo.start(["run", "--step", "a", how, "--", "sh", "-c", "exec ./hold a > out 2>&1"]);
      await eventually(() => repo.lines("out")).toEqual(["working on a"]);
      await repo.kill({ supervisor_pid: (await repo.job("a")).supervisor_pid });
      const inside = async () => (await repo.answer(["jobs"], { under: SANDBOX })).data.jobs[0];
      expect(await inside()).toMatchObject({ state: "running", out_of_sight: true });
      repo.remove((await inside()).log);
      expect(await inside()).toMatchObject({ state: "running", elsewhere: true });
    },
  );

  test("without the kernel's lock, a job is lost once its log has been untouched for a while", async () => {
    const repo = await jobsProject();
    const { log } = (await repo.answer(DETACH, { ...withoutAddon(), under: SANDBOX })).data.job;
    utimesSync(repo.path(log), new Date(Date.now() + 60_000), new Date(Date.now() + 60_000));
    expect((await repo.job("a")).state).toBe("running");
    utimesSync(repo.path(log), 1, 1);
    expect((await repo.job("a")).state).toBe("lost");
  });

  test("and its supervisor keeps touching that log", async () => {
    const repo = await jobsProject();
    const { log } = (await repo.answer(DETACH, withoutAddon())).data.job;
    await eventually(() => repo.read(log)).toContain("working on");
    utimesSync(repo.path(log), 1, 1);
    await eventually(async () => (await repo.answer(["jobs"], { under: SANDBOX })).data.jobs[0].state).toBe("running");
  });
});

/** Through the environment, so that the supervisor lacks it too. */
function withoutAddon() {
  const { env, nodeArgs } = fault({ no_addon: 1 });
  return { env: { ...env, NODE_OPTIONS: nodeArgs.map((word) => `"${word}"`).join(" ") } };
}
