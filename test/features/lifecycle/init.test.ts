import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { gitProject, HANDOFF, META, Project, project, SPEC, temporaryFolder, withSpec } from "../../support/project.js";

test("init makes the spec and the workspace, and git sees none of the local files", async () => {
  const repo = await withSpec(gitProject());
  const spec = ["design.md", "handoff.md", "journal.jsonl", "meta.json", "notes.md", "requirements.md", "tasks.md"].map(
    (name) => `${SPEC}/${name}`,
  );
  const steering = ["preferences", "product", "structure", "tech", "workflow"].map((name) => `steering/${name}.md`);
  expect(repo.git("ls-files", "-o", "--exclude-standard").split("\n")).toEqual([
    "specs/.gitattributes",
    "specs/active/.gitkeep",
    ...spec,
    "specs/archive/.gitkeep",
    ...steering,
  ]);
  expect(await repo.json("status")).toMatchObject({
    status: "draft",
    batch: "B1",
    last_checkpoint: null,
    tasks: { total: 0, done: 0 },
  });
});

test("an id is unique across active and archive, whatever its case", async () => {
  const repo = await withSpec(project());
  const before = repo.contents();
  expect(await repo.envelope("init", "demo", "--title", "Again")).toMatchObject({ code: 1, error: { code: "exists" } });
  expect(repo.contents()).toEqual(before);
  await repo.specctl("archive", "demo", "--force", "--reason", "Not needed");
  expect((await repo.envelope("init", "Demo", "--title", "Again")).error.fix).toContain("specctl restore demo");
});

test("a refused init leaves an empty folder empty", async () => {
  const repo = project();
  for (const args of [["../out"], ["a", "--parent", "none"], ["a", "--kind", "novel"]])
    expect((await repo.run(["init", ...args, "--title", "T"])).code).not.toBe(0);
  expect(repo.contents()).toEqual({});
});

test("a title that looks like a slot or a pattern is stored as it is", async () => {
  const repo = project();
  await repo.specctl("init", "demo", "--title", "{{deliverables}} $& 図書の返却", "--deliverable", "fee $1");
  expect(repo.read(HANDOFF)).toContain("# Handoff: {{deliverables}} $& 図書の返却\n");
  expect(repo.read(`${SPEC}/requirements.md`)).toContain("## Deliverables\n\n- fee $1\n");
  expect(JSON.parse(repo.read(META)).title).toBe("{{deliverables}} $& 図書の返却");
});

test("settings move the folders and replace templates, and steering that exists is kept", async () => {
  const settings = JSON.stringify({ specs_dir: "work/specs", steering_dir: "guides", templates_dir: "forms" });
  const repo = await withSpec(
    project({ "specctl.json": settings, "forms/design.md": "Ours: {{title}}\n", "guides/tech.md": "Mine\n" }),
  );
  expect(repo.read("work/specs/active/demo/design.md")).toBe("Ours: Demo\n");
  expect(repo.read("guides/tech.md")).toBe("Mine\n");
});

test.each([
  ['{"retry_cap": 0}', "retry_cap must be >= 1"],
  ["{,}", "not valid JSON"],
  ['{"specs_dir": "../out"}', "leads out of the workspace"],
])("the settings %s are refused", async (settings, message) =>
  expect((await project({ "specctl.json": settings }).envelope("list")).error.message).toContain(message),
);

test("the root is the nearest workspace, and never one above the work tree", async () => {
  const repo = await withSpec(gitProject({ "sub/specctl.json": "{}", "sub/src/a": "" }));
  await repo.run(["init", "inner", "--title", "T"], { cwd: "sub/src" });
  expect(existsSync(repo.path("sub/specs/active/inner"))).toBe(true);

  repo.git("worktree", "add", "-q", "linked");
  await repo.run(["init", "apart", "--title", "T"], { cwd: "linked" });
  expect(existsSync(repo.path("linked/specs/active/apart"))).toBe(true);
  expect((await new Project(temporaryFolder()).json("list", "--root", repo.root)).specs.map(({ id }) => id)).toEqual([
    "demo",
  ]);
});

test("a parent shows its features, and can't complete before they do", async () => {
  const repo = await withSpec(project());
  await repo.specctl("init", "one", "--title", "One", "--parent", "demo");
  await repo.specctl("init", "two", "--title", "Two", "--parent", "demo", "--after", "one");
  await repo.specctl("task", "add", "two", "Begin");
  expect((await repo.json("task", "next", "two")).reason).toContain("waits for spec one");
  await repo.specctl("set-status", "one", "--status", "completed");
  expect((await repo.json("task", "next", "two")).task.id).toBe("T1");

  await repo.checkpoint("demo", "--phase", "design", "--grade", "A");
  const { features, phases, brief } = await repo.json("resume", "demo");
  expect(features.map(({ id, state }) => [id, state])).toEqual([
    ["one", "done"],
    ["two", "pending"],
  ]);
  expect(phases).toMatchObject([
    { phase: "requirements", grade: "A", ended_at: expect.any(String) },
    { phase: "design" },
  ]);
  expect(brief).toContain("- pending: two, Two (0/1)");
  expect((await repo.envelope("set-status", "demo", "--status", "completed")).error.message).toContain(
    "1 feature is unfinished (two)",
  );
});

test("list and doctor suggest import until there is a spec of ours", async () => {
  const repo = project({ ".kiro/specs/lamp/tasks.md": "- [ ] 1. Wire it\n" });
  expect((await repo.run(["list"])).stderr).toContain("specctl import");
  expect((await repo.run(["doctor"])).stdout).toMatch(/^WARNING: .*specctl import/m);
  expect((await (await withSpec(repo)).envelope("list")).warnings).toEqual([]);
});
