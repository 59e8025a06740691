import { readdirSync, renameSync, symlinkSync } from "node:fs";
import { hostname } from "node:os";
import { describe, expect, test } from "vitest";
import { fingerprint } from "../../../src/base/text/text.js";
import { checkpoint, nextTask } from "../../../src/index.js";
import { fault } from "../../support/faults.js";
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

async function expectEachGivenOnce(places, optionsOf = () => ({})) {
  const answers = await Promise.all(
    Array.from({ length: 16 }, (_, index) =>
      places[index % places.length].answer(["task", "next", "--claim"], optionsOf(index)),
    ),
  );
  expect(answers.flatMap(({ data }) => data.task?.id ?? []).sort()).toEqual(IDS.toSorted());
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

describe("where git's folder is read-only", () => {
  const SANDBOX = fault({ mode: "protectGit" });
  const holders = async (repo) => (await repo.json("task", "list")).tasks.slice(0, 3).map((task) => task.claimed_by);

  test("sixteen processes in three worktrees, most of them in a sandbox, are given twelve tasks once", async () => {
    const repo = await planned();
    await expectEachGivenOnce([repo, worktreeOf(repo), worktreeOf(repo)], (index) => (index % 4 ? SANDBOX : {}));
  });

  test("claims inside and outside respect each other, and either side can release the other's", async () => {
    const repo = await planned();
    const linked = worktreeOf(repo);
    await repo.specctl("task", "start", "T1", "--actor", "outside");
    const git = repo.contents(".git");
    expect((await repo.answer(["task", "start", "T1", "--actor", "inside"], SANDBOX)).error.code).toBe("claimed");
    expect((await repo.answer(["task", "next", "--claim", "--actor", "inside"], SANDBOX)).data.task.id).toBe("T2");
    expect((await repo.envelope("task", "start", "T2", "--actor", "outside")).error.code).toBe("claimed");
    expect(await holders(linked)).toEqual(["outside", "inside", null]);

    expect(await repo.answer(["task", "reset", "T1"], SANDBOX)).toMatchObject({ code: 0, warnings: [] });
    expect(repo.contents(".git")).toEqual(git);
    await linked.specctl("task", "reset", "T2");
    expect([await holders(repo), await holders(linked)]).toEqual([
      [null, null, null],
      [null, null, null],
    ]);
  });

  test("what was released or finished inside outlasts its worktree, once another has written", async () => {
    const repo = await planned();
    const linked = worktreeOf(repo);
    await repo.specctl("task", "start", "T1");
    await linked.answer(["task", "reset", "T1"], SANDBOX);
    await linked.answer(["task", "done", "T2", "--evidence", "Seen"], SANDBOX);
    await repo.specctl("task", "start", "T4");
    linked.commitAll();
    linked.git("branch", "kept");
    repo.git("worktree", "remove", "--force", linked.root);
    expect(await holders(repo)).toEqual([null, "specctl", null]);
  });

  test("claims hold when the main folder is moved with a worktree inside it", async () => {
    const repo = await planned();
    repo.git("worktree", "add", "-q", "--detach", "inner");
    const claim = async (root, cwd) =>
      (await new Project(root).answer(["task", "next", "--claim"], { ...SANDBOX, cwd })).data.task.id;
    const moved = `${temporaryFolder()}/moved`;
    const ids = [await claim(repo.root, "."), await claim(repo.root, "inner")];
    renameSync(repo.root, moved);
    expect([...ids, await claim(moved, "."), await claim(moved, "inner")]).toEqual(["T1", "T2", "T3", "T4"]);
  });

  test("a worktree that git has lost is warned of, and one whose store can't be read stops nothing", async () => {
    const repo = await planned();
    const [lost, odd] = [worktreeOf(repo), worktreeOf(repo)];
    renameSync(lost.root, `${temporaryFolder()}/moved`);
    odd.remove("specs");
    symlinkSync(repo.path("specs"), odd.path("specs"));
    await repo.answer(["task", "start", "T1"], SANDBOX);
    expect(await repo.envelope("task", "next", "--claim")).toMatchObject({
      data: { task: { id: "T2" } },
      warnings: [{ code: "claims_unseen", message: expect.stringContaining(lost.root) }],
    });
  });

  test("a worktree's name from inside survives git clean, once it has claimed outside", async () => {
    const repo = await planned();
    await repo.answer(["task", "start", "T1"], SANDBOX);
    await repo.specctl("task", "start", "T2");
    repo.git("clean", "-qxdf");
    expect((await repo.envelope("task", "start", "T2")).code).toBe(0);
  });

  test("a claim made inside is the same actor's own outside", async () => {
    const repo = await planned();
    await repo.answer(["task", "start", "T1"], SANDBOX);
    expect(await repo.envelope("task", "done", "T1", "--evidence", "Seen")).toMatchObject({ code: 0, warnings: [] });
  });

  test("doctor says how far the claims reach, and leaves nothing behind", async () => {
    const repo = await planned();
    const reach = async (place, options) =>
      (await place.answer(["doctor"], options)).data.checks.find(({ code }) => code === "claims");
    const before = readdirSync(repo.root, { recursive: true });
    expect((await reach(repo)).message).toBe("claims are kept in git's folder, and reach every worktree of this clone");
    expect((await reach(repo, SANDBOX)).message).toMatch(/read-only here.*specs\/.local.*every worktree/);
    expect(readdirSync(repo.root, { recursive: true })).toEqual(before);

    const moved = new Project(`${temporaryFolder()}/moved`);
    renameSync(worktreeOf(repo).root, moved.root);
    expect(await reach(moved, SANDBOX)).toMatchObject({
      level: "warning",
      message: expect.stringContaining("this worktree only"),
    });
  });
});

describe("your claims stay yours", () => {
  const OWN = { code: 0, warnings: [] };

  test.each([
    ["with git", () => planned()],
    ["without git", () => withSpec(project(), "- [ ] T1 a\n")],
  ])("under another host name and in a moved folder, %s", async (_, make) => {
    const repo = await make();
    await repo.specctl("task", "start", "T1");
    const moved = new Project(`${temporaryFolder()}/moved`);
    renameSync(repo.root, moved.root);
    expect(await moved.answer(["task", "start", "T1"], fault({ hostname: "renamed" }))).toMatchObject(OWN);
    expect(await moved.envelope("task", "done", "T1", "--evidence", "Seen")).toMatchObject(OWN);
  });

  test("and don't pass to a new worktree at the old path", async () => {
    const repo = await planned();
    const first = worktreeOf(repo);
    await first.specctl("task", "start", "T1");
    repo.git("worktree", "move", first.root, `${temporaryFolder()}/moved`);
    repo.git("worktree", "add", "-q", "--detach", first.root);
    expect((await first.envelope("task", "start", "T1")).error.code).toBe("claimed");
  });

  test("when they know the worktree by its host and path", async () => {
    const repo = await planned();
    await repo.specctl("task", "start", "T1");
    const [file] = Object.keys(repo.contents(".git/specctl/claims"));
    const place = fingerprint(hostname() + repo.root).slice(0, 10);
    repo.remove(".git/specctl");
    repo.write(
      file,
      JSON.stringify({ claims: [{ task: "T1", actor: "specctl", place, expires_at: "2999-01-01T00:00:00Z" }] }),
    );
    expect((await worktreeOf(repo).envelope("task", "start", "T1")).error.code).toBe("claimed");
    await repo.specctl("task", "start", "T2");
    expect(await repo.answer(["task", "start", "T1"], fault({ hostname: "renamed" }))).toMatchObject(OWN);
  });
});

test("claims on a remote add nothing to git's objects or refs", async () => {
  const repo = await planned({ "specctl.json": '{"claims_remote": "origin"}' });
  const bare = temporaryFolder();
  repo.git("clone", "-q", "--bare", ".", bare);
  const [writer, reader] = [new Project(), new Project()];
  for (const clone of [writer, reader]) clone.git("clone", "-q", bare, ".");
  writer.git("config", "--add", "remote.origin.fetch", "+refs/specctl/*:refs/specctl/*");
  const [objects, refs, all] = [writer.contents(".git/objects"), writer.git("for-each-ref"), reader.contents()];
  await writer.specctl("task", "start", "T1");
  expect([writer.contents(".git/objects"), writer.git("for-each-ref")]).toEqual([objects, refs]);
  expect((await reader.json("task", "list", "--ready")).tasks[0].id).toBe("T2");
  expect(reader.contents()).toEqual(all);
});
