import { expect, test } from "vitest";
import { HANDOFF, project, withSpec } from "../../support/project.js";

const rulesOf = async (repo) => (await repo.json("status")).rules.map(({ text }) => text);

test("rules are refused past their limit, and even the smallest brief has them all", async () => {
  const repo = await withSpec(project(), "- [ ] T1 Encode\n");
  const rules = ["a", "b", "c"].map((letter) => `Never ${`${letter} `.repeat(196)}go`);
  for (const rule of [...rules, rules[0]]) await repo.specctl("note", rule, "--as", "rule");
  const before = repo.contents();
  expect(await repo.envelope("note", "x", "--as", "rule")).toMatchObject({ code: 1, error: { code: "limit" } });
  expect(repo.contents()).toEqual(before);
  const { data, warnings } = await repo.envelope("resume", "--budget", "500");
  for (const text of [...rules, "## Start with\n- T1 Encode"]) expect(data.brief).toContain(text);
  expect(warnings).toMatchObject([{ code: "over_budget" }]);
});

test.each(["rule", "decision"])("a %s can be retired by its id, once", async (as) => {
  const repo = await withSpec(project());
  const { note } = await repo.json("note", "Keep the old endpoint", "--as", as);
  expect(await repo.specctl("resume")).toContain(note);
  expect(await repo.json("note", "demo", "--retire", note)).toMatchObject({ as, retired: "Keep the old endpoint" });
  expect((await repo.specctl("resume")) + repo.read(HANDOFF)).not.toContain("old endpoint");
  expect((await repo.envelope("note", "--retire", note)).error.code).toBe("unknown_note");
});

test("rules that a person types or deletes in handoff.md are obeyed", async () => {
  const repo = await withSpec(project());
  repo.edit(HANDOFF, "## Current Status", "## Standing Rules\n- No new tables\n- No force push\n\n## Current Status");
  await repo.specctl("note", "Keep `<b>` tags", "--as", "rule");
  repo.edit(HANDOFF, "- No new tables\n", "");
  expect(await rulesOf(repo)).toEqual(["No force push", "Keep `<b>` tags"]);
  expect((await repo.envelope("note", "Page by id")).warnings).toEqual([]);
  expect(await rulesOf(repo)).toEqual(["No force push", "Keep `<b>` tags"]);
});

test("rules under a lead-in keep it, and stay as they were typed", async () => {
  const repo = await withSpec(project());
  const typed = "## Standing Rules\n- Never do these:\n  - delete backups\n  - email customers\n";
  repo.edit(HANDOFF, "## Current Status", `${typed}\n## Current Status`);
  await repo.specctl("note", "Page by id");
  expect(await rulesOf(repo)).toEqual(["Never do these: delete backups", "Never do these: email customers"]);
  expect(repo.read(HANDOFF)).toContain(typed);
});

test("retiring another's rule is reported", async () => {
  const repo = await withSpec(project());
  const { note } = await repo.json("note", "Never push to main", "--as", "rule", "--actor", "owner");
  expect((await repo.envelope("note", "--retire", note)).warnings).toMatchObject([{ code: "others_rule" }]);
  expect(await repo.specctl("resume")).toContain("specctl retired a rule that someone else had set");
});

test("rules that differ only in what looks like emphasis are two", async () => {
  const repo = await withSpec(project());
  const rules = ["Never edit pkg/__init__.py", "Never edit pkg/init.py"];
  for (const rule of rules) await repo.specctl("note", rule, "--as", "rule");
  expect(await rulesOf(repo)).toEqual(rules);
});
