import { expect, test } from "vitest";
import { imported } from "../../../support/importing.js";

const task = (name, matter, body = "") => ({
  [`.spec/tasks/TASK-${name}.md`]: `---\nid: TASK-${name}\n${matter}\n---\n# Do ${name}\n${body}`,
});
const EPIC = { ".spec/epics/EPIC-mail.md": "---\nid: EPIC-mail\nimplements: REQ-post\n---\n# Mail\n" };

test("an epic becomes a spec with its tasks' states, order and links", async () => {
  const { made, tasks, status } = await imported({
    ...EPIC,
    ".spec/reqs/REQ-post.md": "# Post\n",
    ...task("mail-1", "epic: EPIC-mail\nstatus: done"),
    ...task(
      "mail-10",
      "epic: mail\nstatus: todo\npriority: low\nblocked-by:\n  - TASK-mail-2\ndiscovered-from: TASK-mail-1",
    ),
    ...task(
      "mail-2",
      "epic: EPIC-mail\nstatus: in_progress\npriority: critical",
      "## Files\n- src/send.ts\n## Acceptance\n- [ ] It arrives\n",
    ),
    ".spec/PROGRESS.md": "## 2026-01-05\n09:05 DONE TASK-mail-1\n",
  });
  expect(await tasks("EPIC-mail")).toMatchObject([
    { id: "TASK-mail-1", state: "done" },
    {
      id: "TASK-mail-2",
      state: "in_progress",
      priority: "critical",
      files: ["src/send.ts"],
      done_definition: "It arrives",
    },
    { id: "TASK-mail-10", priority: "low", blocked_by: ["TASK-mail-2"], discovered_from: ["TASK-mail-1"] },
  ]);
  expect((await status("EPIC-mail")).next_action).toBe("TASK-mail-2 Do mail-2");
  expect(made.read("specs/active/EPIC-mail/reqs/REQ-post.md")).toBe("# Post\n");
  expect((await made.json("log")).events.at(-1)).toMatchObject({ action: "done", at: "2026-01-05T09:05:00Z" });
});

test("tasks without an epic or a number still import, with their dependencies", async () => {
  const { ids, tasks } = await imported({
    ...task("login", "blocked-by: TASK-schema"),
    ...task("schema", "status: todo"),
  });
  expect(ids).toEqual(["spec-tasks"]);
  expect(await tasks("spec-tasks")).toMatchObject([
    { id: "T1", text: "Do login (TASK-login)", blocked_by: ["T2"] },
    { id: "T2", ready: true },
  ]);
});

test("a task that waits for another epic's is held, and the others are not", async () => {
  const { tasks, warnings } = await imported({
    ...EPIC,
    ...task("mail-1", "epic: EPIC-mail\nblocked-by: [TASK-dns-1]"),
    ...task("mail-2", "epic: EPIC-mail\nblocked-by: [TASK-mail-1]"),
    ...task("mail-3", "epic: EPIC-mail"),
    ...task("dns-1", "epic: EPIC-dns"),
  });
  expect((await tasks("EPIC-mail")).map(({ id, ready }) => [id, ready])).toEqual([
    ["TASK-mail-3", true],
    ["TASK-mail-1", false],
    ["TASK-mail-2", false],
  ]);
  expect(warnings).toEqual([expect.stringContaining("TASK-dns-1 of another epic")]);
});

test("a task that can't be read is reported and kept, and an unknown status stays open", async () => {
  const { made, tasks, skipped, warnings } = await imported({
    ...EPIC,
    ...task("mail-1", "epic: [EPIC-mail"),
    ...task("mail-2", "epic: EPIC-mail\nstatus: someday"),
  });
  expect(await tasks("EPIC-mail")).toMatchObject([{ id: "TASK-mail-2", state: "open" }]);
  expect(skipped).toEqual([{ source: ".spec/tasks/TASK-mail-1.md", reason: expect.stringContaining("not valid") }]);
  expect(warnings).toEqual([expect.stringContaining('"someday"')]);
  expect(made.read("specs/active/EPIC-mail/tasks/TASK-mail-1.md")).toContain("Do mail-1");
});

test.each(["---\rstatus: done\r---\r# A\r", "\n---\nStatus: Done\n---\n# A\n"])(
  "the status is read from %j",
  async (text) => {
    expect((await imported({ ".spec/tasks/TASK-1.md": text })).imported[0].tasks).toEqual({ total: 1, done: 1 });
  },
);

test("two files with one id both become tasks", async () => {
  const { tasks } = await imported({
    ".spec/tasks/a/TASK-1.md": "# First\n",
    ".spec/tasks/b/TASK-1.md": "# Second\n",
  });
  expect((await tasks("spec-tasks")).map(({ text }) => text)).toEqual(["First", "Second"]);
});
