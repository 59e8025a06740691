import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter } from "node:path";
import { expect, onTestFinished } from "vitest";
import { listJobs } from "../../src/features/jobs/list.js";
import { readRecords } from "../../src/features/jobs/records/job-record.js";
import { init } from "../../src/index.js";
import { inspectSpec } from "../../src/store/read/read-spec.js";
import { findFolder } from "../../src/store/workspace/locate.js";
import { identify, isAlive } from "../../src/system/process/identity.js";
import { ENV, JOURNAL, PROGRAM, Project, project } from "./project.js";

/** Counts its starts in NAME.starts, prints a line, and runs until NAME.go exists or the folder is removed. */
const HOLD = `#!/bin/sh
echo $$ >> "$1.starts"
echo "working on $1"
while [ ! -e "$1.go" ]; do [ -e hold ] || exit 9; sleep 0.05; done
echo "finished $1"
echo done >> "$1.ends"
`;

export function eventually(read) {
  return expect.poll(read, { timeout: 60_000, interval: 50 });
}

export function lives(pid) {
  return isAlive(identify(Number(pid)));
}

/** A project with the spec `demo` and the program `./hold NAME`. */
export class JobsProject extends Project {
  lines(name) {
    return existsSync(this.path(name)) ? this.read(name).split("\n").filter(Boolean) : [];
  }

  step(name, ...rest) {
    return this.run(["run", "--step", name, ...rest]);
  }

  /** Starts `./hold NAME` detached, and gives its job once it has printed. */
  async hold(name, ...flags) {
    const { job } = await this.json("run", "--step", name, "--detach", ...flags, "--", "./hold", name);
    await eventually(() => this.read(job.log)).toContain("working on");
    return job;
  }

  release(name) {
    this.write(`${name}.go`, "");
  }

  async job(step) {
    return (await listJobs(this.workspace(), { id: "demo", step })).data.jobs[0];
  }

  /** Kills the supervisor first, so that it can't record the end. */
  async kill({ supervisor_pid, pid }) {
    for (const each of [supervisor_pid, pid].filter(Boolean)) {
      process.kill(each, "SIGKILL");
      await eventually(() => lives(each)).toBe(false);
    }
  }

  /** `start`, or the end's state, for each step event in the journal. */
  history() {
    return this.lines(JOURNAL)
      .map((line) => JSON.parse(line))
      .filter(({ event }) => event === "step")
      .map(({ step, state }) => `${step} ${state ?? "start"}`);
  }

  reading() {
    return inspectSpec(this.workspace(), findFolder(this.workspace(), "demo"));
  }

  /** Starts a script in a process group of its own, as a terminal would, with `specctl` on its PATH. */
  shell(script, env = {}) {
    this.program("bin/specctl", `#!/bin/sh\nexec "${process.execPath}" "${PROGRAM}" "$@"\n`);
    const child = spawn("sh", ["-c", script], {
      cwd: this.root,
      env: { ...ENV, PATH: this.path("bin") + delimiter + ENV.PATH, ...env },
      detached: true,
      stdio: ["ignore", "pipe", "pipe"],
    });
    let output = "";
    for (const stream of [child.stdout, child.stderr]) {
      stream.on("data", (text) => {
        output += text;
      });
    }
    const ended = new Promise((done) => child.on("close", (code) => done({ code, output })));
    return { ended, signalGroup: (signal) => process.kill(-child.pid, signal) };
  }
}

export async function jobsProject(made = project()) {
  const jobs = new JobsProject(made.root);
  await init(jobs.workspace(), { id: "demo", title: "Demo" });
  jobs.program("hold", HOLD);
  // A supervisor that is still writing would race with the removal of the folder.
  onTestFinished(async () => {
    jobs.remove("hold");
    const processes = readRecords(jobs.workspace(), "demo").records.flatMap((each) => [each.supervisor, each.program]);
    await eventually(() =>
      processes.filter((each) => each?.started && each.pid !== process.pid && isAlive(each)),
    ).toEqual([]);
  });
  return jobs;
}
