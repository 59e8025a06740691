// Kills real writers with SIGKILL, and checks after each that nothing acknowledged was lost.
// Usage: npm run soak [-- KILLS]
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, watch, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { init, listTasks, log, note, openWorkspace, validate } from "../dist/index.js";

const KILLS = Number(process.argv[2] ?? 1000);
const TASKS_PER_SPEC = 50;
const PROGRAM = join(import.meta.dirname, "../dist/specctl.cjs");
const root = mkdtempSync(join(tmpdir(), "specctl-soak-"));
const workspace = openWorkspace({ root });
const totals = { kills: 0, committed: 0, acknowledged: 0 };

/** Kills the writer at one of its first changes to the spec's folder, so that the kill falls inside the write. */
function checkpointAndKill(id, task) {
  const args = ["checkpoint", id, "--type", "done", "--task", task, "--next", `After ${task}`];
  const child = spawn(process.execPath, [PROGRAM, ...args], { cwd: root, stdio: "ignore" });
  let changesLeft = 1 + Math.floor(Math.random() * 22);
  const watcher = watch(join(root, "specs/active", id), () => --changesLeft === 0 && child.kill("SIGKILL"));
  return new Promise((resolve) => child.on("exit", (code, signal) => resolve({ code, signal }))).finally(() =>
    watcher.close(),
  );
}

async function tickedInJournal(id) {
  const { events } = (await log(workspace, { id })).data;
  return events
    .filter(({ event }) => event === "checkpoint")
    .map(({ next_action }) => next_action.slice("After ".length));
}

async function soakOneSpec(id) {
  await init(workspace, { id, title: "Soak" });
  const tasks = Array.from({ length: TASKS_PER_SPEC }, (_, index) => `T${index + 1}`);
  const tasksFile = join(root, "specs/active", id, "tasks.md");
  writeFileSync(tasksFile, `### Batch B1\n${tasks.map((task) => `- [ ] ${task} work\n`).join("")}`);
  let kept = [];
  for (const task of tasks) {
    if (totals.kills === KILLS) break;
    const { code, signal } = await checkpointAndKill(id, task);
    assert(signal || code === 0, `the writer of ${task} exited with ${code}`);
    const journalled = await tickedInJournal(id);
    const landed = code === 0 || journalled.includes(task);
    if (landed) kept = [...kept, task];
    assert.deepEqual(journalled, kept, "a checkpoint was lost or repeated");
    const shown = (await listTasks(workspace, { id })).data.tasks.filter(({ state }) => state === "done");
    assert.deepEqual(
      shown.map((each) => each.id),
      kept,
      "the tasks and the journal disagree",
    );
    assert.equal((await validate(workspace, { id })).failure, undefined);
    totals[signal ? "kills" : "acknowledged"]++;
    if (signal && landed) totals.committed++;
  }
  await note(workspace, { id, text: "The next write recovers" });
  assert.deepEqual(
    readFileSync(tasksFile, "utf8").match(/(?<=\[x\] )T\d+/g) ?? [],
    kept,
    "tasks.md and the journal disagree",
  );
}

try {
  for (let round = 1; totals.kills < KILLS; round++) await soakOneSpec(`soak-${round}`);
  console.log(
    `${totals.kills} kills, ${totals.committed} of them after the commit point; ${totals.acknowledged} checkpoints acknowledged, 0 lost`,
  );
} finally {
  rmSync(root, { recursive: true, force: true });
}
