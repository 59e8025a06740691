import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Survey } from "../../../src/features/board/survey/survey.js";
import { checkpoint, failTask, init, resume, setStatus } from "../../../src/index.js";
import { gitProject, META, project, SPEC, temporaryFolder, withSpec } from "../../support/project.js";
import { hoursAgo } from "../../support/viewing.js";

async function cardsOf(made, options = {}) {
  const survey = await Survey.read(made.workspace(options));
  await survey.judge();
  return Object.fromEntries(survey.overview().cards.map((card) => [card.id, card]));
}

async function begin(made, id, input = {}, options = {}) {
  await init(made.workspace(options), { id, title: id });
  await checkpoint(made.workspace(options), { id, type: "done", next: "Add the retry test", ...input });
}

test("each card has the verdict that resume gives, and says why", async () => {
  const made = gitProject({ "a.ts": "one", "key.ts": "key" });
  await begin(made, "broken", { file: ["key.ts"] });
  made.remove("key.ts");
  await begin(made, "drifted");
  made.write("a.ts", "two");
  await begin(made, "stale", {}, hoursAgo(30));
  await begin(made, "fresh");
  await init(made.workspace(), { id: "new", title: "New" });
  const cards = await cardsOf(made);
  for (const id of ["broken", "drifted", "stale", "fresh", "new"])
    expect([cards[id].verdict, (await resume(made.workspace(), { id })).data.verdict]).toEqual([id, id]);
  expect(cards.broken.needs.map(({ message }) => message)).toEqual(["key file key.ts is missing", "a.ts was changed"]);
  expect(cards.stale.needs).toMatchObject([{ kind: "stale" }]);
  expect([cards.fresh.needs, cards.new.needs]).toEqual([[], []]);
});

test("finished work needs nobody, however the code moves on", async () => {
  const made = gitProject({ "a.ts": "one" });
  await begin(made, "demo", { status: "completed" }, hoursAgo(99));
  made.write("a.ts", "two");
  expect((await cardsOf(made)).demo).toMatchObject({ verdict: null, needs: [], overdue: false });
});

test("a gate needs a person only once the work has reached it", async () => {
  const made = await withSpec(project(), "- [ ] T1 a\n\nGATE: Check the backup\n\n- [ ] T2 b\n");
  expect((await cardsOf(made)).demo.needs).toEqual([]);
  await made.specctl("task", "done", "T1", "--evidence", "seen");
  const [need] = (await cardsOf(made)).demo.needs;
  expect(need).toMatchObject({ kind: "gate", message: "Check the backup" });
  await made.specctl(...need.fix.split(" ").slice(1));
  expect((await cardsOf(made)).demo.needs).toEqual([]);
});

test("blockers come before a task at the retry cap, and that before a review", async () => {
  const made = await withSpec(project({ "specctl.json": '{"retry_cap": 1}' }), "- [ ] T1 a\n");
  await failTask(made.workspace(), { task: "T1", failure: "It crashed" });
  await checkpoint(made.workspace(), { type: "blocked", blocker: ["No key"], next: "Ask for the key" });
  await setStatus(made.workspace(), { status: "review" });
  expect((await cardsOf(made)).demo.needs.map(({ kind }) => kind)).toEqual(["blocked", "task", "review"]);
});

test.each([
  ["not JSON", (made) => made.write(META, "{"), "meta.json"],
  ["from a newer version", (made) => made.edit(META, /"schema_version": \d+/, '"schema_version": 99'), "meta.json"],
  ["without a document", (made) => made.remove(`${SPEC}/design.md`), "design.md: it is missing"],
])("a spec that is %s has one error on its card, and the others still show", async (_, spoil, message) => {
  const made = await withSpec(project());
  await begin(made, "other");
  spoil(made);
  const cards = await cardsOf(made);
  expect(cards.demo.needs).toMatchObject([{ kind: "broken", message: expect.stringContaining(message) }]);
  expect(cards.other.verdict).toBe("fresh");
});

test("many specs ask git no more than one does", async () => {
  const callsFor = async (count) => {
    const made = gitProject({ "a.ts": "one" });
    for (let index = 0; index < count; index++) await begin(made, `s${index}`);
    made.write("a.ts", "two");
    const trace = join(temporaryFolder(), "trace");
    const cards = await cardsOf(made, { env: { ...made.workspace().env, GIT_TRACE: trace } });
    expect(cards.s0.verdict).toBe("drifted");
    return readFileSync(trace, "utf8").match(/built-in: git/g).length;
  };
  expect(await callsFor(5)).toBe(await callsFor(1));
});
