import { appendFileSync, symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { HANDOFF, JOURNAL, META, project, SPEC, TASKS, withSpec } from "../../support/project.js";

const append = (name, text) => (repo) => appendFileSync(repo.path(name), text);
const FUTURE = '{"id":"f1","seq":1,"at":"2026-01-01T00:00:00Z","actor":"x","event":"teleport"}\n';

async function healthy() {
  const repo = await withSpec(project(), "- [ ] T1 a\n");
  await repo.checkpoint();
  return repo;
}

test.each([
  ["missing_file", "error", `${SPEC}/notes.md`, undefined, (repo) => repo.remove(`${SPEC}/notes.md`)],
  ["missing_file", "error", JOURNAL, undefined, (repo) => repo.remove(JOURNAL)],
  ["missing_section", "error", HANDOFF, 1, (repo) => repo.edit(HANDOFF, "## Evidence", "## Proof")],
  ["schema", "error", META, 5, (repo) => repo.edit(META, '"in_progress"', '"paused"')],
  ["schema", "error", JOURNAL, 4, append(JOURNAL, FUTURE.replace("teleport", "checkpoint"))],
  ["conflict_markers", "error", TASKS, 10, append(TASKS, "<<<<<<< a\nx\n=======\ny\n>>>>>>> b\n")],
  ["limit", "error", `${SPEC}/design.md`, undefined, append(`${SPEC}/design.md`, "x".repeat(4 * 2 ** 20))],
  ["batch_mismatch", "error", TASKS, 4, (repo) => repo.edit(TASKS, "batch_id: B1", "batch_id: B2")],
  ["unknown_batch", "error", TASKS, 4, (repo) => repo.edit(TASKS, "Batch B1", "Batch B2")],
  ["no_next_action", "error", META, 8, (repo) => repo.edit(META, '"Add the retry test"', '""')],
  ["duplicate_id", "warning", TASKS, 10, append(TASKS, "- [ ] T1 b\n")],
  ["dangling_dependency", "warning", TASKS, 9, append(TASKS, "  - blocked_by: T7\n")],
  ["dependency_cycle", "warning", TASKS, 9, append(TASKS, "  - blocked_by: T2\n- [ ] T2 b (depends on T1)\n")],
  ["unclosed_fence", "warning", TASKS, 11, append(TASKS, "\n```\n")],
  ["unsupported_status", "warning", META, 5, (repo) => repo.edit(META, '"in_progress"', '"completed"')],
  ["unknown_event", "warning", JOURNAL, 4, append(JOURNAL, FUTURE)],
  ["torn_line", "warning", JOURNAL, 4, append(JOURNAL, '{"id":"ab')],
])("%s is a(n) %s in %s", async (rule, severity, file, line, damage) => {
  const repo = await healthy();
  damage(repo);
  const { code, data } = await repo.envelope("validate");
  const finding = data.findings.find((each) => each.rule === rule);
  expect([finding?.severity, finding?.file, finding?.line, code]).toEqual([
    severity,
    file,
    line,
    severity === "error" ? 1 : 0,
  ]);
  expect(finding.fix).not.toBe("");
  const strict = await repo.run(["validate", "--strict"]);
  expect(strict.code).toBe(1);
  expect(strict.stdout).toMatch(/^((ERROR|WARNING): .*\n)+$/);
});

test.each(["", "null", '{"a":1,}', "{}", '<<<<<<< a\n{"a":1}\n=======\n{}\n>>>>>>> b\n'])(
  "meta.json as %j is named, kept, and hides no other spec",
  async (text) => {
    const repo = await healthy();
    await repo.specctl("init", "other", "--title", "Other");
    repo.write(META, text);
    const before = repo.contents();
    for (const args of [
      ["status", "demo"],
      ["note", "demo", "x"],
    ]) {
      expect((await repo.envelope(...args)).error).toMatchObject({
        message: expect.stringContaining(META),
        fix: "specctl repair demo",
      });
    }
    expect((await repo.json("list")).specs).toMatchObject([
      { id: "demo", error: expect.stringContaining(META) },
      { id: "other", status: "draft" },
    ]);
    expect((await repo.run(["doctor"])).stdout).toContain(`ERROR: ${META}`);
    expect(repo.contents()).toEqual(before);
  },
);

test("a newer format is refused, by repair too, with advice to upgrade", async () => {
  const repo = await healthy();
  repo.edit(META, '"schema_version": 1', '"schema_version": 2');
  for (const name of ["status", "resume", "repair"])
    expect((await repo.envelope(name)).error.fix).toBe("upgrade specctl");
});

test("an event from a newer version is kept through writes", async () => {
  const repo = await healthy();
  append(JOURNAL, FUTURE)(repo);
  await repo.checkpoint();
  await repo.specctl("repair");
  expect(await repo.specctl("log")).toContain("teleport");
});

test.each([TASKS, JOURNAL, "specs/.local"])(
  "a link at %s that leads out of the root is neither read nor written",
  async (name) => {
    const repo = await healthy();
    const outside = project({ file: "- [ ] T1 private\n" });
    repo.remove(name);
    symlinkSync(name.endsWith(".local") ? outside.root : outside.path("file"), repo.path(name));
    expect((await repo.envelope("note", "x")).error.message).toContain("leads out of the workspace");
    expect(outside.contents()).toEqual({ file: "- [ ] T1 private\n" });
  },
);
