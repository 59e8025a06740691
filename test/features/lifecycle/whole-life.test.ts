import { expect, test } from "vitest";
import { gitProject, project } from "../../support/project.js";

test.each([
  ["with git", gitProject],
  ["without git", project],
])("a spec goes from init to the archive and back, %s", async (_, make) => {
  const repo = make();
  await repo.specctl("init", "s", "--title", "T", "--kind", "migration");
  expect((await repo.json("validate", "s", "--strict")).findings).toEqual([]);
  expect((await repo.json("resume", "s")).verdict).toBe("new");

  for (const [type, status] of [
    ["done", "in_progress"],
    ["blocked", "blocked"],
    ["failed", "in_progress"],
  ]) {
    await repo.specctl("checkpoint", "s", "--type", type, "--batch", "B1", "--next", `Look at the ${type} case`);
    expect(await repo.json("status", "s")).toMatchObject({
      status,
      next_action: `Look at the ${type} case`,
      last_checkpoint: { type },
    });
  }
  expect(await repo.json("resume", "s")).toMatchObject({ verdict: "fresh", kind: "migration", batch: "B1" });
  expect(await repo.specctl("validate", "s")).toMatch(/^OK: s is valid/m);

  await repo.checkpoint("s");
  expect((await repo.json("set-status", "s", "--status", "review")).phase).toBe("review");
  expect((await repo.json("set-status", "s", "--status", "completed")).phase).toBe("done");
  await repo.specctl("archive", "s");
  expect(JSON.parse(repo.read("specs/archive/s/meta.json"))).toMatchObject({
    status: "archived",
    archive: { is_archived: true },
  });
  expect(repo.read("specs/archive/s/handoff.md")).toContain("- status: archived");
  expect((await repo.json("list")).specs).toEqual([]);

  expect(await repo.json("restore", "s")).toMatchObject({ location: "active", status: "completed" });
  expect((await repo.json("log", "s")).events.map(({ event }) => event).slice(-2)).toEqual(["archive", "restore"]);
});
