import { expect, test } from "vitest";
import { realEntries } from "../../../src/base/text/none.js";
import { HANDOFF, JOURNAL, META, project, withSpec } from "../../support/project.js";
import { pythonProject } from "../../support/python.js";

test.each([
  "_None._",
  "N/A",
  "—",
  "None at this time",
  "Currently no known blockers ✅",
  "Nothing blocking",
  "なし",
  "~~No key~~ granted on Monday",
  "~~No key~~ not needed any more",
])("%j says nothing", (entry) => expect(realEntries([entry])).toEqual([]));

test.each([
  "None of the tests pass",
  "No blockers but legal",
  "Nothing works",
  "No access",
  "None, waiting for Ana",
  "~~Legal~~ Finance has not agreed",
  "~~Legal~~ Finance sign-off pending",
  "~~Staging key~~ prod key missing",
  "Use ~~a~~ b",
])("%j stands", (entry) => expect(realEntries([entry])).toEqual([entry]));

test.each(["No blockers", "(none)", "~~No key~~"])("the blocker %j is none, wherever it is given", async (none) => {
  const made = await withSpec(project());
  const blockers = async () => (await made.json("status")).blockers;
  await made.checkpoint("--blocker", "No key");
  made.edit(HANDOFF, "- No key\n", `- ${none}\n`);
  expect(await blockers()).toEqual([]);
  await made.checkpoint("--blocker", none);
  expect(JSON.parse(made.read(META)).blockers).toEqual([]);
  made.edit(META, '"blockers": []', `"blockers": ["${none}"]`);
  expect(await blockers()).toEqual([]);
  expect((await pythonProject({ blockers: [none] }).json("status")).blockers).toEqual([]);
});

test("a blocked checkpoint whose blocker is None is told to name one", async () => {
  const made = await withSpec(project());
  const { warnings } = await made.envelope("checkpoint", "--type", "blocked", "--blocker", "None", "--next", "Ask Ana");
  expect(warnings).toMatchObject([{ code: "no_blocker" }]);
});

test("a None that was stored as a blocker holds nothing back", async () => {
  const made = await withSpec(project(), "- [x] T1 a\n");
  await made.checkpoint("--blocker", "Rain");
  for (const file of [JOURNAL, META]) made.edit(file, '"Rain"', '"None"');
  expect((await made.json("resume")).brief).not.toMatch(/blocker/i);
  expect((await made.json("set-status", "--status", "completed")).status).toBe("completed");
});
