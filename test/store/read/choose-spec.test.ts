import { rmSync } from "node:fs";
import { expect, test } from "vitest";
import { gitProject, project, SPEC, withSpec } from "../../support/project.js";

async function twoSpecs(repo = gitProject()) {
  await withSpec(repo);
  await repo.checkpoint();
  await repo.specctl("init", "other", "--title", "Other");
  const chosen = async (options) => {
    const { data, error } = JSON.parse((await repo.run(["status", "--json"], options)).stdout);
    return data.id ?? error.message;
  };
  return { repo, chosen };
}

test.each([gitProject, project])("the spec that was last written to is meant, unless one is named", async (make) => {
  const { repo, chosen } = await twoSpecs(make());
  expect(await chosen()).toBe("other");
  expect(await chosen({ env: { SPECCTL_SPEC: "demo" } })).toBe("demo");
  expect(await chosen({ cwd: SPEC })).toBe("demo");
  await repo.specctl("resume", "demo");
  expect(await chosen()).toBe("other");
  await repo.specctl("note", "demo", "Back to this");
  expect(await chosen()).toBe("demo");
});

test("each branch keeps its spec, and a new branch goes on with the last", async () => {
  const { repo, chosen } = await twoSpecs();
  repo.git("switch", "-qc", "side");
  expect(await chosen()).toBe("other");
  await repo.specctl("note", "demo", "On the side");
  repo.git("switch", "-q", "-");
  expect(await chosen()).toBe("other");
});

test("a new clone goes by the branch that a spec began on, and otherwise asks", async () => {
  const { repo, chosen } = await twoSpecs();
  repo.git("switch", "-qc", "side");
  await repo.specctl("init", "third", "--title", "Third");
  rmSync(repo.path("specs/.local"), { recursive: true });
  expect(await chosen()).toBe("third");
  repo.git("switch", "-q", "-");
  expect(await chosen()).toBe("several specs are active: demo, other, third");
});

test("a completed spec gives way to an open one, but not to a guess between two", async () => {
  const { repo, chosen } = await twoSpecs();
  await repo.specctl("set-status", "--status", "completed");
  expect(await chosen()).toBe("demo");
  await repo.specctl("init", "third", "--title", "Third");
  await repo.specctl("note", "other", "A late thought");
  expect(await chosen()).toBe("several specs are active: demo, third");
});

test("two actors in one worktree each keep their spec, and a third is asked", async () => {
  const { repo, chosen } = await twoSpecs();
  await repo.specctl("note", "demo", "Mine", "--actor", "second");
  expect(await chosen()).toBe("other");
  expect(await chosen({ env: { SPECCTL_ACTOR: "second" } })).toBe("demo");
  expect(await chosen({ env: { SPECCTL_ACTOR: "third" } })).toBe("several specs are active: demo, other");
});

test("completing this branch's spec does not turn a write to another branch's", async () => {
  const repo = await withSpec(gitProject());
  repo.git("switch", "-qc", "side");
  await repo.specctl("init", "other", "--title", "Other");
  await repo.specctl("set-status", "--status", "completed");
  expect((await repo.envelope("note", "Shipped")).error.code).toBe("ambiguous_spec");
});
