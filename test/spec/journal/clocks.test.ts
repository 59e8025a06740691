import fc from "fast-check";
import { expect, test } from "vitest";
import { checkpoint, init, note } from "../../../src/index.js";
import { inOrder } from "../../../src/spec/journal/order.js";
import { eventsFromDrafts } from "../../../src/store/write/drafts.js";
import { gitProject, JOURNAL, withSpec } from "../../support/project.js";

const YEAR = 365 * 24 * 60;
const at = (repo, minutes) => repo.workspace({ now: () => new Date(Date.now() + minutes * 60_000) });
const record = (repo, minutes, next) => checkpoint(at(repo, minutes), { type: "done", next });

test("a checkpoint dated next year is a finding until the next one", async () => {
  const repo = await withSpec(gitProject(), "- [ ] T1 a\n");
  await record(repo, YEAR + 1, "Fire it");
  expect(await repo.json("resume")).toMatchObject({
    verdict: "unknown",
    stale: true,
    findings: [{ code: "future_checkpoint" }],
    brief: expect.stringContaining("Last checkpoint: done, 365 days in the future"),
  });
  expect((await repo.json("validate")).findings).toMatchObject([{ rule: "future_checkpoint" }]);
  await repo.checkpoint();
  expect(await repo.json("resume")).toMatchObject({
    verdict: "fresh",
    next_action: "Add the retry test",
    findings: [],
  });
  expect((await repo.json("validate", "--strict")).findings).toEqual([]);
});

test("a clock that is a minute ahead is no finding", async () => {
  const repo = await withSpec(gitProject());
  await record(repo, 1, "Fire it");
  expect(await repo.json("resume")).toMatchObject({ verdict: "fresh", findings: [] });
});

test.each(["both branches", "the busier branch"])(
  "after a wrong clock on %s, the later checkpoint holds",
  async (where) => {
    const repo = await withSpec(gitProject());
    if (where === "both branches") await record(repo, YEAR, "From next year");
    repo.commitAll();
    repo.git("switch", "-qc", "busy");
    if (where !== "both branches") await record(repo, YEAR, "From next year");
    for (const text of ["One", "Two", "Three"]) await note(at(repo, 1), { text });
    await record(repo, 2, "The earlier one");
    repo.commitAll();
    repo.git("switch", "-q", "main");
    await record(repo, 3, "The later one");
    repo.commitAll();
    expect(() => repo.git("merge", "busy")).toThrow();
    await repo.specctl("repair");
    expect((await repo.json("status")).next_action).toBe("The later one");
  },
);

test.each([-24 * 60, -YEAR])("a clock that is %i minutes off moves no other event", async (minutes) => {
  const repo = gitProject();
  await init(at(repo, -10 * 24 * 60), { id: "demo", title: "Demo" });
  await record(repo, 0, "Fire it");
  await note(at(repo, minutes), { text: "From the past" });
  expect(repo.read(JOURNAL)).not.toContain("places");
});

test("whatever the clocks say, an event comes after all that its writer had seen", () => {
  const step = fc.record({
    branch: fc.nat(2),
    pullsFrom: fc.option(fc.nat(2)),
    error: fc.constantFrom(0, 0, 0, 3, 60, YEAR, 2 * YEAR, -60, -YEAR),
  });
  let placed = 0;
  const property = fc.property(fc.array(step, { minLength: 5, maxLength: 25 }), (steps) => {
    const branches = [[], [], []];
    const seenBy = new Map();
    for (const [minute, { branch, pullsFrom, error }] of steps.entries()) {
      const seen = [...new Set([...branches[branch], ...(branches[pullsFrom] ?? [])])];
      const workspace = { env: {}, actor: "a", now: () => new Date(Date.UTC(2026, 5, 1, 0, minute + error)) };
      const [event] = eventsFromDrafts(workspace, seen, [{ event: "note", as: "decision", text: "a" }]).events;
      seenBy.set(event, seen);
      branches[branch] = [...seen, event];
      if (event.places) placed++;
    }
    for (const order of [[...seenBy.keys()], ...branches].map(inOrder))
      for (const [index, event] of order.entries())
        expect(seenBy.get(event).filter((earlier) => order.indexOf(earlier) > index)).toEqual([]);
  });
  fc.assert(property, { seed: 7, numRuns: 400 });
  expect(placed).toBeGreaterThan(500);
});
