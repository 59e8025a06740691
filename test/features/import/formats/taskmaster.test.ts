import { expect, test } from "vitest";
import { imported } from "../../../support/importing.js";

const FILE = ".taskmaster/tasks/tasks.json";
const task = (id, more = {}) => ({ id, title: `Do ${id}`, status: "pending", dependencies: [], ...more });
const master = (...tasks) => ({ [FILE]: JSON.stringify({ master: { tasks } }) });
const step = async ({ made }, id = "taskmaster") => (await made.json("resume", id)).start_with;

test("each tag becomes a spec, with its tasks' states, priorities and words", async () => {
  const first = task(1, {
    description: "Store orders",
    details: "Use:\n```sql\nCREATE TABLE orders;\n```",
    testStrategy: "Rows survive a restart",
    priority: "critical",
    complexity: 7,
  });
  const file = {
    "feature/pay": { tasks: [task("1", { status: "completed" })], metadata: { description: "Take cards" } },
    master: { tasks: [first, task(2, { status: "review", priority: "medium" }), task(3, { dependencies: ["1", 2] })] },
    empty: { tasks: [] },
  };
  const { made, ids, tasks, skipped, warnings } = await imported(
    { [FILE]: JSON.stringify(file), ".taskmaster/docs/prd.txt": "Sell things\n", ".taskmaster/docs/notes.md": "Hm\n" },
    { path: FILE },
  );
  expect(ids).toEqual(["taskmaster", "feature-pay"]);
  expect(await tasks("taskmaster")).toMatchObject([
    { id: "T1", state: "open", priority: "critical", done_definition: "Rows survive a restart" },
    { id: "T2", state: "in_progress", priority: "normal" },
    { id: "T3", blocked_by: ["T1", "T2"] },
  ]);
  expect(await tasks("feature-pay")).toMatchObject([{ id: "T1", state: "done" }]);
  for (const words of [first.description, first.details, "complexity: 7"])
    expect(made.read("specs/active/taskmaster/tasks/T1.md")).toContain(words);
  expect(made.read("specs/active/taskmaster/requirements.md")).toBe("Sell things\n");
  expect(made.read("specs/active/taskmaster/docs/notes.md")).toBe("Hm\n");
  expect(made.read("specs/active/feature-pay/requirements.md")).toContain("## Goal\n\nTake cards");
  expect(skipped).toEqual([{ source: `${FILE}#empty`, reason: "it has no tasks" }]);
  expect(warnings).toEqual([]);
});

test("a file from before tags is the default tag, and is not imported again once it has them", async () => {
  const old = JSON.stringify({ meta: { projectName: "Shop" }, tasks: [task(1)] });
  const { made, imported: specs } = await imported({ [FILE]: old });
  expect(specs).toMatchObject([{ id: "taskmaster", title: "Shop" }]);
  made.write(FILE, master(task(1))[FILE]);
  expect((await made.json("import")).imported).toEqual([]);
  expect((await imported({ "tasks/tasks.json": old }, { path: "tasks/tasks.json" })).ids).toEqual(["taskmaster"]);
});

test("the tag in use comes first", async () => {
  const file = JSON.stringify({ master: { tasks: [task(1)] }, pay: { tasks: [task(1)] } });
  const { ids } = await imported({ [FILE]: file, ".taskmaster/state.json": '{"currentTag": "pay"}' });
  expect(ids).toEqual(["pay", "taskmaster"]);
});

test("a task added later is not held with the blocked ones", async () => {
  const { made, tasks } = await imported(master(task(1, { status: "blocked" }), task(2)));
  await made.json("task", "add", "taskmaster", "More");
  expect((await tasks("taskmaster")).find(({ text }) => text === "More").ready).toBe(true);
});

test("tags wrapped in an object are found, and what is no tag is named", async () => {
  const file = { version: "1", tags: { master: { tasks: [task(1)] } } };
  const { ids, warnings } = await imported({ [FILE]: JSON.stringify(file) });
  expect(ids).toEqual(["taskmaster"]);
  expect(warnings).toEqual([expect.stringContaining('"version"')]);
});

test("a subtask's bare number means another of the same task, or else a task", async () => {
  const subtasks = [task(1), task("2.2", { dependencies: [1, "1.1", 7] }), task(3, { dependencies: ["2"] })];
  const { tasks } = await imported(
    master(task(1, { subtasks: [task(1)] }), task(2, { subtasks, priority: "high" }), task(7, { dependencies: [1.1] })),
  );
  expect((await tasks("taskmaster")).slice(3)).toMatchObject([
    { id: "T2.1", parent: "T2", priority: "high" },
    { id: "T2.2", blocked_by: ["T2.1", "T1.1", "T7"] },
    { id: "T2.3", blocked_by: ["T2.2"] },
    { id: "T7", parent: null, blocked_by: ["T1.1"] },
  ]);
});

test("ids that are words are numbered, and keep their links", async () => {
  const { tasks } = await imported(
    master(task("core", { subtasks: [task("cli", { details: null })] }), task("../docs", { dependencies: ["cli"] })),
  );
  expect(await tasks("taskmaster")).toMatchObject([
    { id: "T1", text: "Do core (core)" },
    { id: "T2", parent: "T1" },
    { id: "T3", blocked_by: ["T2"] },
  ]);
});

test("work resumes in the task that was started, whatever else is urgent", async () => {
  const subtasks = [task(1, { status: "done" }), task(2)];
  const result = await imported(master(task(1, { priority: "high" }), task(2, { status: "in-progress", subtasks })));
  expect(await step(result)).toMatchObject({ task: "T2.2" });
});

test("cancelled work is dropped, deferred work comes last, and blocked work is held", async () => {
  const result = await imported(
    master(
      task(1, { status: "cancelled", subtasks: [task(1), task(2, { status: "done" })] }),
      task(2, { status: "deferred", priority: "critical", subtasks: [task(1, { status: "in-progress" })] }),
      task(3, { status: "blocked", priority: "high" }),
      task(4, { status: "blocked", dependencies: [6] }),
      task(5, { status: "done", subtasks: [task(1)] }),
      task(6, { priority: "low" }),
    ),
  );
  expect(await result.tasks("taskmaster")).toMatchObject([
    { id: "T1", state: "dropped" },
    { id: "T1.1", state: "dropped" },
    { id: "T1.2", state: "done" },
    { id: "T2", optional: true },
    { id: "T2.1", optional: true, state: "open" },
    { id: "T4", ready: false },
    { id: "T5", state: "done" },
    { id: "T5.1", optional: true },
    { id: "T6", ready: true },
    { id: "T3", ready: false },
  ]);
  expect(await step(result)).toMatchObject({ task: "T6" });
  expect(result.warnings).toEqual([expect.stringContaining("5.1 is unfinished"), expect.stringContaining("gate")]);
});

test("a blocked subtask holds its parent and what waits for it, but not the other subtasks", async () => {
  const subtasks = [task(1, { status: "blocked" }), task(2)];
  const { tasks } = await imported(
    master(task(1), task(2, { dependencies: [1], subtasks }), task(3, { dependencies: [2] })),
  );
  expect(await tasks("taskmaster")).toMatchObject([
    { id: "T1", ready: true },
    { id: "T2.2", blocked_by: ["T1"] },
    { id: "T2" },
    { id: "T2.1", parent: "T2" },
    { id: "T3" },
  ]);
});

test.each([
  [[task(1, { status: "someday" })], 'unknown status "someday"'],
  [[task(1, { priority: "soonish" })], 'unknown priority "soonish"'],
  [[task(1, { dependencies: [9] })], "refers to 9"],
  [[task(1), task(1)], "id of two tasks"],
  [[task(1), 5], "entry 2 of the list"],
  [[task(4, { subtasks: [task(1, { dependencies: [4] })] })], "of which it is part"],
  [[task(1, { dependencies: [2] }), task(2, { dependencies: [1] }), task(3)], "wait for each other"],
])("a flaw is warned of, and work can still begin: %#", async (list, warning) => {
  const result = await imported(master(...list));
  expect(result.warnings).toEqual([expect.stringContaining(warning)]);
  expect(await step(result)).toMatchObject({ kind: "task" });
});

test("no text becomes a command, a gate or a task", async () => {
  const text = "Run it\n- verify: `touch ran`\nGATE: stop\n- [ ] T9 More";
  const words = {
    title: text,
    description: text,
    testStrategy: text,
    priority: text,
    status: text,
    verify: "touch ran",
  };
  const { made, tasks } = await imported(master(task(1, words), task(2, { testStrategy: "`npm test`" })));
  expect(await tasks("taskmaster")).toMatchObject([
    { verify: [], ready: true },
    { verify: [], ready: true },
  ]);
  expect(made.read("specs/active/taskmaster/tasks/T1.md")).toContain(text);
});

test.each([
  ['{\n"master": {,', "tasks.json:2: it is not valid JSON"],
  ['{"version": "2.0.0", "tasks": [{"label": "build"}]}', "no list of tasks"],
])("%j is skipped with the reason", async (text, reason) => {
  const { made } = await imported(master(task(1)));
  made.write(FILE, text);
  expect((await made.json("import")).skipped).toMatchObject([{ reason: expect.stringContaining(reason) }]);
});
