import { existsSync, readdirSync } from "node:fs";
import { hostname } from "node:os";
import { describe, expect, test } from "vitest";
import { rulesPath } from "../../../src/features/jobs/mode.js";
import { requestStop } from "../../../src/features/jobs/records/job-record.js";
import { runStep } from "../../../src/features/jobs/run.js";
import { eventually, JobsProject, jobsProject, lives } from "../../support/jobs.js";
import { gitProject, SPEC } from "../../support/project.js";

const brief = (repo) => repo.specctl("resume");
const archive = (repo) => repo.envelope("archive", "demo", "--force", "--reason", "Enough");
const recordOf = (repo) => {
  const folder = "specs/.local/jobs/demo";
  return `${folder}/${readdirSync(repo.path(folder)).find((name) => name.endsWith(".json"))}`;
};

function cloneOf(repo) {
  repo.commitAll();
  const clone = new JobsProject();
  clone.git("clone", "-q", repo.root, ".");
  return clone;
}

describe("liveness", () => {
  test("after kill -9 of a job and its supervisor, jobs and the brief say lost, and write nothing", async () => {
    const repo = await jobsProject();
    await repo.kill(await repo.hold("a"));
    const before = repo.contents();
    expect((await repo.json("jobs")).jobs).toMatchObject([{ step: "a", state: "lost", exit_code: null }]);
    expect(await brief(repo)).toMatch(/a is lost[\s\S]*working on a/);
    expect(repo.contents()).toEqual(before);

    repo.release("a");
    const { warnings } = await repo.envelope("run", "--step", "a", "--", "./hold", "a");
    expect(warnings[0].code).toBe("step_was_lost");
    expect(repo.history()).toEqual(["a start", "a lost", "a start", "a succeeded"]);
  });

  test("a process that has taken over the id is neither the job nor stopped", async () => {
    const repo = await jobsProject();
    await repo.kill(await repo.hold("a"));
    const stranger = repo.shell("./hold stranger");
    await eventually(() => repo.lines("stranger.starts")).toHaveLength(1);
    const [pid] = repo.lines("stranger.starts");
    repo.write(recordOf(repo), repo.read(recordOf(repo)).replace(/"pid":\d+/g, `"pid":${pid}`));
    expect((await repo.json("jobs", "--stop")).jobs[0].state).toBe("lost");
    repo.release("stranger");
    expect((await stranger.ended).code).toBe(0);
  });

  test.each([
    ["another host on a shared disk", "running", { space: "x", host: "x", boot: "x" }],
    ["another container that has ended", "lost", { space: "x" }],
    ["a host name that has changed since", "lost", { space: "x", host: "x" }],
    ["another container, whose record has no sign of life", "running", { space: "x", sign: undefined }],
    ["a container before a reboot", "lost", { space: "x", boot: "x" }],
  ])("a job from %s is %s", async (_, state, origin) => {
    const repo = await jobsProject();
    await repo.kill(await repo.hold("a"));
    repo.write(recordOf(repo), JSON.stringify({ ...JSON.parse(repo.read(recordOf(repo))), ...origin }));
    await eventually(() => repo.job("a")).toMatchObject({ state, elsewhere: state === "running" });
  });

  test("a success stands when a request to stop comes too late to reach the program", async () => {
    const repo = await jobsProject();
    const job = await repo.hold("a");
    process.kill(job.supervisor_pid, "SIGSTOP");
    repo.release("a");
    await eventually(() => lives(job.pid)).toBe(false);
    await requestStop(repo.workspace(), "demo", job);
    process.kill(job.supervisor_pid, "SIGCONT");
    await eventually(() => repo.history()).toEqual(["a start", "a succeeded"]);
  });

  test("a job that outlives its supervisor is still running, and can be stopped", async () => {
    const repo = await jobsProject();
    const job = await repo.hold("a");
    await repo.kill({ supervisor_pid: job.supervisor_pid });
    expect(await repo.specctl("jobs")).toMatch(/running.*supervisor died/);
    expect((await repo.step("a", "--", "./hold", "a")).code).toBe(1);
    await repo.specctl("jobs", "--stop");
    expect(lives(job.pid)).toBe(false);
    expect(repo.history()).toEqual(["a start", "a interrupted"]);
  });

  test.runIf(process.platform === "linux")("what a lost run left behind is stopped before the next", async () => {
    const repo = await jobsProject();
    const { job } = await repo.json("run", "--step", "a", "--detach", "--", "sh", "-c", "./hold child; true");
    await eventually(() => repo.lines("child.starts")).toHaveLength(1);
    await repo.kill(job);
    const { warnings } = await repo.envelope("run", "--step", "a", "--", "true");
    expect(warnings.map(({ code }) => code)).toContain("leftovers_stopped");
    expect(lives(repo.lines("child.starts")[0])).toBe(false);
  });

  test("a damaged record is named, and the running step is not started again", async () => {
    const repo = await jobsProject();
    await repo.hold("a");
    repo.write(recordOf(repo), '{"start":null}');
    expect((await repo.envelope("jobs")).warnings[0].message).toContain(recordOf(repo));
    expect((await repo.envelope("run", "--step", "a", "--", "./hold", "a")).error.code).toBe("step_running");
    repo.release("a");
    await eventually(() => repo.history()).toContain("a succeeded");
  });
});

describe("on another machine", () => {
  test("a running step is shown as such, and is not started, stopped or archived", async () => {
    const repo = await jobsProject(gitProject());
    await repo.hold("a");
    const clone = cloneOf(repo);
    expect(await clone.job("a")).toMatchObject({ state: "running", elsewhere: true, log: null });
    expect(await brief(clone)).toContain("another machine");
    expect((await archive(clone)).error.message).toContain("a on another machine");
    for (const args of [
      ["run", "--step", "a", "--detach", "--", "./hold", "a"],
      ["jobs", "--stop"],
      ["jobs", "--wait"],
    ])
      expect((await clone.envelope(...args)).error.code).toBe("step_running");
  });

  test("a step can be given up as lost, and its real result wins a merge", async () => {
    const repo = await jobsProject(gitProject());
    await repo.hold("a");
    const clone = cloneOf(repo);
    repo.release("a");
    await repo.specctl("jobs", "--wait");
    repo.commitAll();
    await clone.specctl("jobs", "--step", "a", "--stop", "--force", "--reason", "The host is gone");
    expect((await clone.job("a")).state).toBe("lost");
    clone.commitAll();
    clone.git("pull", "-q", "--no-rebase", "--no-edit", "-X", "ours");
    expect((await clone.job("a")).state).toBe("succeeded");
  });

  test("a success is skipped, though the workspace has another path", async () => {
    const repo = await jobsProject(gitProject());
    await repo.step("a", "--", "cat", repo.path("hold"));
    const clone = cloneOf(repo);
    const result = await clone.envelope("run", "--step", "a", "--", "cat", clone.path("hold"));
    expect(result).toMatchObject({ data: { action: "skipped" }, warnings: [] });
  });
});

describe("credentials", () => {
  test("in a command or its output reach no committed file, and nor does the machine", async () => {
    const repo = await jobsProject(gitProject());
    const script = 'echo "$@" "$PWD"; echo unmarked-$((6 * 7)); exit 1';
    const args = ["--password", "hunter", "from-the-env", repo.path("hold"), "/srv/private/data", hostname()];
    await repo.run(["run", "--step", "a", "--", "sh", "-c", script, "sh", ...args], {
      env: { DEPLOY_TOKEN: "from-the-env" },
    });
    const committed = Object.values(repo.contents(SPEC)).join("\n");
    for (const text of ["hunter", "from-the-env", "unmarked-42", repo.root, "/srv/private", `"${hostname()}"`])
      if (text !== '"localhost"') expect(committed).not.toContain(text);
    expect(repo.git("status", "--porcelain", "-uall")).not.toContain(".local");
  });

  test("tell two commands apart where they ran, while the journal can't", async () => {
    const repo = await jobsProject(gitProject());
    const login = (where, password) => where.envelope("run", "--step", "a", "--", "true", "--password", password);
    await login(repo, "first");
    expect((await login(repo, "first")).data.action).toBe("skipped");
    expect((await login(repo, "second")).data.action).toBe("started");
    const starts = repo.reading().events.filter(({ action }) => action === "start");
    const [first, second] = starts.map(({ id, seq, at, run, ...rest }) => rest);
    expect(first).toEqual(second);
    expect(await login(cloneOf(repo), "third")).toMatchObject({
      data: { action: "skipped" },
      warnings: [{ code: "skip_uncertain" }],
    });
  });
});

describe("jobs", () => {
  test("--follow prints the log as it grows, to its last line", async () => {
    const repo = await jobsProject();
    await repo.hold("a");
    const { output, ended } = repo.start(["jobs", "--follow"]);
    await eventually(() => output.stdout).toBe("working on a\n");
    repo.release("a");
    expect(await ended).toMatchObject({ code: 0, stdout: "working on a\nfinished a\n" });
  });

  test("--follow joins a long log at a line near its end", async () => {
    const repo = await jobsProject();
    await runStep(repo.workspace(), { step: "a", command: ["seq", "100000", "199999"] });
    const { stdout, stderr } = await repo.run(["jobs", "--follow"]);
    expect(stdout).toMatch(/^19\d{4}\n[\d\n]*199999\n$/);
    expect(stderr).toContain("Earlier output is in");
  });

  test("--wait gives up at --timeout, and fails for a step that did not succeed", async () => {
    const repo = await jobsProject();
    const job = await repo.hold("a");
    await repo.step("b", "--", "false");
    expect((await repo.envelope("jobs", "--wait", "--timeout", "0.2")).error.code).toBe("step_running");
    expect(lives(job.pid)).toBe(true);
    repo.release("a");
    expect((await repo.envelope("jobs", "--wait", "--step", "a")).code).toBe(0);
    expect(await repo.envelope("jobs", "--wait")).toMatchObject({ code: 1, error: { code: "step_failed" } });
  });

  test("--stop --step stops that job alone, and is safe to repeat", async () => {
    const repo = await jobsProject();
    const [a, b] = [await repo.hold("a"), await repo.hold("b")];
    expect((await repo.envelope("jobs", "--follow")).error.code).toBe("ambiguous_step");
    expect((await repo.json("jobs", "--stop", "--step", "a")).stopped).toEqual(["a"]);
    expect([lives(a.pid), lives(b.pid)]).toEqual([false, true]);
    expect((await repo.json("jobs", "--stop", "--step", "a")).stopped).toEqual([]);
    expect(repo.history()).toEqual(["a start", "b start", "a interrupted"]);
  });

  test.each([
    [["--step", "nope"], "unknown_step"],
    [["--stop", "--wait"], "usage"],
    [["--timeout", "3"], "usage"],
    [["--stop", "--force", "--reason", "gone"], "usage"],
    [["--stop", "--force", "--step", "a"], "usage"],
  ])("%j is refused", async (args, code) => {
    const repo = await jobsProject();
    expect((await repo.envelope("jobs", ...args)).error.code).toBe(code);
  });

  test("a running job holds back the archive, and its log is there afterwards", async () => {
    const repo = await jobsProject();
    await repo.hold("a");
    expect((await archive(repo)).error.message).toContain("1 step is running (a)");
    repo.release("a");
    await repo.specctl("jobs", "--wait");
    await repo.specctl("archive", "demo", "--force", "--reason", "Done with it");
    expect((await repo.json("jobs", "demo", "--step", "a")).last_lines).toEqual(["working on a", "finished a"]);
    expect((await repo.envelope("run", "demo", "--step", "b", "--", "true")).error.code).toBe("archived");
  });
});

describe("the brief", () => {
  test("says nothing of steps that succeeded", async () => {
    const repo = await jobsProject();
    await runStep(repo.workspace(), { step: "a", command: ["true"] });
    expect((await repo.json("resume")).brief).not.toMatch(/Unfinished steps|last output/);
  });

  test("shows the last output as plain text, without credentials", async () => {
    const repo = await jobsProject();
    repo.write("output", `${"old\n".repeat(20000)}10%\r99%\r\n## Heading \`\n\x1b[31m--token=abc123def\x1b[0m\n`);
    await runStep(repo.workspace(), { step: "a", command: ["sh", "-c", "cat output; exit 2"] });
    expect(await brief(repo)).toMatch(/^- a failed after .* \(exit 2\)/m);
    expect(await brief(repo)).toContain("- a: ``99% ⏎ ## Heading ` ⏎ --token=[redacted]``\n");
  });

  test.each(["utf16le", "latin1"])("reads output in %s", async (encoding) => {
    const repo = await jobsProject();
    repo.write("output", Buffer.from("café closed\r\n", encoding));
    await runStep(repo.workspace(), { step: "a", command: ["sh", "-c", "cat output; exit 2"] });
    expect(await brief(repo)).toContain("- a: `café closed`\n");
  });

  test("points to the rules while weak-connection mode is on", async () => {
    const repo = await jobsProject();
    await repo.specctl("mode", "weak-connection", "on");
    expect(await brief(repo)).toMatch(/mode is on[\s\S]*weak-connection\.md/);
    expect(existsSync(rulesPath())).toBe(true);
  });
});
