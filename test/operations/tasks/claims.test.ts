import { expect, test } from "vitest";
import { checkpoint, nextTask } from "../../../src/index.js";
import { gitProject, Project, project, TASKS, temporaryFolder, withSpec } from "../../support/project.js";

const IDS = Array.from({ length: 12 }, (_, index) => `T${index + 1}`);

async function planned(files = {}) {
  const repo = await withSpec(gitProject(files), IDS.map((id) => `- [ ] ${id} work\n`).join(""));
  repo.commitAll();
  return repo;
}

function worktreeOf(repo) {
  const linked = new Project(temporaryFolder());
  repo.git("worktree", "add", "-q", "--detach", linked.root);
  return linked;
}

async function expectEachGivenOnce(places) {
  const answers = await Promise.all(
    Array.from({ length: 16 }, (_, index) => places[index % places.length].json("task", "next", "--claim")),
  );
  expect(answers.flatMap(({ task }) => task?.id ?? []).sort()).toEqual(IDS.toSorted());
}

test("sixteen processes in two worktrees are given twelve tasks exactly once", async () => {
  const repo = await planned();
  await expectEachGivenOnce([repo, worktreeOf(repo)]);
});

test("so are sixteen in three clones, with the claims on the remote", async () => {
  const repo = await planned({ "specctl.json": '{"claims_remote": "origin"}' });
  const bare = temporaryFolder();
  repo.git("clone", "-q", "--bare", ".", bare);
  const clones = [1, 2, 3].map(() => new Project());
  for (const clone of clones) clone.git("clone", "-q", bare, ".");
  await expectEachGivenOnce(clones);
  await clones[0].specctl("task", "reset", "T7");
  expect((await clones[1].json("task", "next")).task.id).toBe("T7");
});

test("an unreachable remote is an error, never a local claim", async () => {
  const repo = await planned({ "specctl.json": '{"claims_remote": "origin"}' });
  repo.git("remote", "add", "origin", repo.path("no-such-repository"));
  for (const args of [
    ["next", "--claim"],
    ["start", "T1"],
  ])
    expect((await repo.envelope("task", ...args)).error.code).toBe("remote_unreachable");
  expect((await repo.json("task", "list")).tasks[0]).toMatchObject({ state: "open", claimed_by: null });
});

test("a live claim is offered to nobody, and taken over only by force", async () => {
  const repo = await planned();
  const linked = worktreeOf(repo);
  await repo.specctl("task", "start", "T1", "--actor", "one");
  await repo.specctl("task", "start", "T1", "--actor", "one");
  expect((await repo.json("task", "next", "--actor", "one")).task.id).toBe("T2");
  expect((await linked.envelope("task", "start", "T1", "--actor", "one")).error.code).toBe("claimed");
  await linked.specctl("task", "start", "T1", "--actor", "two", "--force");
  expect((await repo.json("task", "list")).tasks[0].claimed_by).toBe("two");
});

test("a claim expires unless a checkpoint renews it, also without git", async () => {
  const repo = await withSpec(project(), "- [ ] T1 a\n");
  const after = (minutes) => repo.workspace({ now: () => new Date(Date.now() + minutes * 60_000) });
  await nextTask(after(0), { claim: true });
  await checkpoint(after(50), { type: "done", next: "Finish T1" });
  expect((await nextTask(after(100))).data.task).toBeNull();
  expect((await nextTask(after(120))).data.task.id).toBe("T1");
});

test("a task finished in one worktree is not offered in another while it waits to be merged", async () => {
  const repo = await planned();
  const linked = worktreeOf(repo);
  await linked.specctl("task", "done", "T1", "--evidence", "Seen");
  expect((await repo.json("task", "next")).task.id).toBe("T2");
  expect((await nextTask(repo.workspace({ now: () => new Date(Date.now() + 8 * 86_400_000) }))).data.task.id).toBe(
    "T1",
  );
  linked.edit(TASKS, "[x] T1", "[ ] T1");
  expect((await linked.json("task", "next")).task.id).toBe("T1");
});
