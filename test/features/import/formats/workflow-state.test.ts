import { expect, test } from "vitest";
import { phaseOf } from "../../../../src/features/import/formats/workflow-state/log.js";
import { imported } from "../../../support/importing.js";

const state = (values) => ({ ".specify/workflow-state.json": JSON.stringify(values) });
const SPEC = { ".specify/spec.md": "# Bakery\n" };
const FEATURES = {
  ".specify/features/F-01/tasks.md": "- [x] T-F-01-001 List loaves\n",
  ".specify/features/F-02-orders/tasks.md": "- [ ] T-F-02-001 Take an order\n",
};

test("features become children, with the log as their history", async () => {
  const { made, ids, status, warnings } = await imported({
    ...SPEC,
    ...FEATURES,
    ...state({
      current_phase: 11,
      last_updated: "2026-02-01T12:00:00Z",
      features: { completed: ["F-01"], current: "F-02", pending: ["F-03", "../x"] },
      resume_capability: { resume_instructions: "Write the order form" },
    }),
    ".specify/feature-breakdown.json": '{"features": [{"id": "F-03", "name": "Delivery", "dependencies": ["F-02"]}]}',
    ".specify/workflow-progress.log": [
      "[2026-02-01T09:00:00Z] PHASE_COMPLETE phase=8 grade=B",
      '[2026-02-01T09:10:00Z] PHASE_FAIL {"phase":9,"grade":"F"}',
      "[2026-02-01T11:00:00+01:00] PHASE_COMPLETE phase=10 grade=A",
      '[2026-02-01T11:00:00Z] TASK_START task=T-F-02-001 name="Take an order"',
      "garbage",
    ].join("\n"),
  });
  expect(ids).toEqual(["bakery", "F-01", "F-02", "F-03"]);
  const parent = await status("bakery");
  expect(parent).toMatchObject({ phase: "execution", status: "in_progress", next_action: "Write the order form" });
  expect(parent.features.map((feature) => feature.state)).toEqual(["done", "current", "pending"]);
  expect(parent.phases.map(({ phase, grade }) => [phase, grade])).toEqual([
    ["requirements", "B"],
    ["design", "A"],
    ["execution", undefined],
  ]);
  expect(await status("F-03")).toMatchObject({ title: "Delivery", parent: "bakery", after: ["F-02"] });
  expect((await made.json("log", "F-02")).events).toContainEqual(
    expect.objectContaining({ action: "start", task: "T-F-02-001", at: "2026-02-01T11:00:00Z" }),
  );
  expect(made.read("specs/active/bakery/handoff.md")).toContain("PHASE_FAIL");
  expect(warnings).toEqual([expect.stringMatching(/not in the history: 5$/)]);
});

test.each([
  ["missing", {}, "requirements"],
  ["cut short", { ".specify/workflow-state.json": '{"current_ph', ".specify/plan.md": "Plan\n" }, "design"],
  ["null", { ".specify/workflow-state.json": "null", ...FEATURES }, "execution"],
  ["of the wrong shape", state({ current_phase: 99, features: [7], resume_capability: null }), "requirements"],
])("when the state file is %s, the documents give the phase", async (_, files, phase) => {
  const { status, warnings } = await imported({ ...SPEC, ...files });
  expect((await status("bakery")).phase).toBe(phase);
  expect(warnings).toEqual([expect.stringContaining("inferred from the documents")]);
});

test("finished is taken at its word only when no task is open", async () => {
  const finished = { ...SPEC, ...state({ current_phase: 13 }) };
  const clean = await imported({ ...finished, ".specify/tasks.md": "- [x] T1 a\n" });
  expect((await clean.status("bakery")).status).toBe("completed");
  const open = await imported({ ...finished, ".specify/tasks.md": "- [ ] T1 a\n" });
  expect((await open.status("bakery")).status).toBe("review");
  expect(open.warnings).toEqual([expect.stringContaining("1 task is open")]);
});

test("a feature that can't be read is skipped, and the others import", async () => {
  const { ids, skipped } = await imported({
    ...SPEC,
    ...FEATURES,
    ".specify/features/F-03/tasks.md": `${"- ".repeat(80)}a`,
  });
  expect(ids).toEqual(["bakery", "F-01", "F-02-orders"]);
  expect(skipped).toMatchObject([{ source: ".specify/features/F-03" }]);
});

test("with every task done in the execution phase, the review is next", async () => {
  const { status } = await imported({ ...SPEC, ...state({ current_phase: 11 }), ".specify/tasks.md": "- [x] T1 a\n" });
  expect((await status("bakery")).next_action).toMatch(/^Review/);
});

test("a feature that appears later joins its parent on the next run", async () => {
  const { made, status } = await imported({ ...SPEC, ...FEATURES });
  made.write(".specify/features/F-09/tasks.md", "- [ ] T1 a\n");
  expect((await made.json("import")).imported.map(({ id }) => id)).toEqual(["F-09"]);
  expect((await status("bakery")).features.map(({ id }) => id)).toContain("F-09");
});

test("a time in the future does not outrank later work", async () => {
  const { made, status } = await imported({ ...SPEC, ...state({ current_phase: 8, last_updated: "2999-01-01" }) });
  expect(Date.parse((await status("bakery")).last_checkpoint.at)).toBeLessThanOrEqual(Date.now());
  expect((await made.checkpoint()).next_action).toBe("Add the retry test");
});

test("the 13 phases map to five", () => {
  expect([0, 7.5, 8, 9, "10", 11, 12, 13, 14, null].map(phaseOf).join()).toBe(
    "requirements,requirements,requirements,design,design,execution,review,done,,",
  );
});
