import { expect, test } from "vitest";
import { imported } from "../../../support/importing.js";
import { project } from "../../../support/project.js";

const FILE = ".beads/issues.jsonl";
const issue = (id, more = {}) => ({ id: `bd-${id}`, title: `Do ${id}`, status: "open", priority: 2, ...more });
const epic = (id, more = {}) => issue(id, { issue_type: "epic", ...more });
const links = (...pairs) => ({
  dependencies: pairs.map(([type, id, metadata]) => ({ type, depends_on_id: `bd-${id}`, metadata })),
});
const lines = (...records) => ({
  [FILE]: records.map((record) => `${typeof record === "string" ? record : JSON.stringify(record)}\n`).join(""),
});
const ready = (tasks) => tasks.filter((task) => task.ready).map(({ text }) => text.split(" ")[1]);

test("an epic becomes a spec, and its issues keep their links and words", async () => {
  const words = { description: "Why\n\nand how", design: "A queue", notes: "Half way", labels: ["mail"] };
  const { made, ids, tasks, warnings } = await imported(
    lines(
      epic("e", { description: "Send receipts.\0" }),
      issue("a", { status: "closed", close_reason: "Shipped in v2", ...links(["parent-child", "e"]) }),
      issue("b", {
        ...words,
        priority: 0,
        status: "hooked",
        acceptance_criteria: "- [ ] It arrives\n- [ ] Once",
        comments: [{ author: "kim", text: "Mind the\nlimit" }],
        ...links(["parent-child", "e"], ["blocks", "a"], ["discovered-from", "a"], ["related", "z"]),
      }),
      issue("c", { priority: 4, ...links(["parent-child", "b"]) }),
      issue("z", { priority: 1 }),
    ),
    { path: FILE },
  );
  expect(ids).toEqual(["bd-e", "beads"]);
  expect(await tasks("bd-e")).toMatchObject([
    { id: "T1", text: "Do a (bd-a)", state: "done" },
    {
      state: "in_progress",
      priority: "critical",
      done_definition: "It arrives; Once",
      blocked_by: ["T1"],
      discovered_from: ["T1"],
    },
    { parent: "T2", priority: "low" },
  ]);
  for (const text of ["Why\n\nand how", "A queue", "Half way", "labels: mail", "Mind the\nlimit", "related"])
    expect(made.read("specs/active/bd-e/tasks/T2.md")).toContain(text);
  expect(made.read("specs/active/bd-e/tasks.md")).toContain("evidence: Shipped in v2");
  expect((await made.json("resume", "bd-e")).start_with.task).toBe("T3");
  expect(made.read("specs/active/bd-e/handoff.md")).toContain("Send receipts.");
  expect(warnings).toEqual([]);
  expect((await made.json("import")).imported).toEqual([]);
});

test("only an issue that was carried out is done", async () => {
  const closed = (reason) => ({ status: "closed", close_reason: reason });
  const dropped = [
    "wontfix",
    "Won't do: too slow",
    "Duplicate of bd-1",
    "Superseded by bd-2",
    "Cancelled",
    "Not needed.",
  ];
  const done = ["Closed", "Duplicate rows are merged", "Cancelled orders are hidden", "Fixed the failed login"];
  const records = [
    ...[...dropped, ...done].map(closed),
    { status: "tombstone" },
    { status: "closed", ...links(["duplicates", "1"]) },
  ];
  const { tasks } = await imported(lines(...records.map((more, index) => issue(index, more))));
  expect((await tasks("beads")).map(({ state }) => state)).toEqual([
    ...dropped.map(() => "dropped"),
    ...done.map(() => "done"),
    "dropped",
    "dropped",
  ]);
});

test("a closed epic is completed, and a cancelled one is not", async () => {
  const { ids, status, tasks } = await imported(
    lines(
      epic("a", { status: "closed" }),
      issue("a.1", { status: "closed" }),
      epic("b", { status: "closed", close_reason: "Abandoned" }),
      issue("b.1"),
    ),
  );
  expect(ids).toEqual(["beads", "bd-a"]);
  expect((await status("bd-a")).status).toBe("completed");
  expect(await tasks("beads")).toMatchObject([{ state: "dropped" }, { state: "open", parent: "T1" }]);
});

test("deferred work comes after live work, until its date has passed", async () => {
  const { made, tasks } = await imported(
    lines(
      issue("a", { status: "deferred", priority: 0 }),
      issue("a.1", { priority: 0 }),
      issue("b", { defer_until: "2026-06-01T00:00:00Z", priority: 0 }),
      issue("c", { defer_until: "2026-01-01T00:00:00Z", updated_at: "2026-02-01T00:00:00+02:00", priority: 3 }),
    ),
  );
  expect((await tasks("beads")).map(({ optional }) => optional)).toEqual([true, true, true, false]);
  expect((await made.json("resume", "beads")).start_with.task).toBe("T4");
});

test("an epic waits for another as a spec, and an issue for another epic's behind a gate", async () => {
  const { ids, tasks, warnings } = await imported(
    lines(
      epic("a", links(["blocks", "b"], ["blocks", "a.1"])),
      issue("a.1"),
      epic("b"),
      issue("b.1"),
      issue("x", links(["blocks", "b.1"])),
      issue("y"),
    ),
  );
  expect(ids).toEqual(["bd-b", "beads", "bd-a"]);
  expect(ready(await tasks("bd-a"))).toEqual([]);
  expect(ready(await tasks("beads"))).toEqual(["y"]);
  expect(warnings).toEqual([expect.stringContaining("bd-b.1 of another epic")]);
});

test("no issue stands before the gate of one that it waits for", async () => {
  const { made } = await imported(
    lines(
      epic("e"),
      issue("e.1"),
      issue("a", links(["blocks", "e.1"], ["blocks", "b"])),
      issue("b", { status: "blocked" }),
    ),
  );
  expect(made.read("specs/active/beads/tasks.md").match(/GATE|(?<=\] )T\d/g)).toEqual(["GATE", "GATE", "T1", "T2"]);
});

test("every kind of link that holds work back in Beads does so here", async () => {
  const { tasks } = await imported(
    lines(
      issue("a"),
      issue("a.1"),
      issue("b", links(["waits-for", "a", '{"gate":"all-children"}'])),
      issue("c", links(["conditional-blocks", "a"])),
      issue("d", { dependencies: [{ type: "blocks", depends_on_id: "external:billing:api" }] }),
      issue("e", { issue_type: "gate" }),
      issue("f", links(["blocks", "e"])),
      issue("g", links(["tracks", "a"], ["caused-by", "a"])),
    ),
  );
  expect(ready(await tasks("beads"))).toEqual(["a.1", "g"]);
});

test("bad lines, repeats and records that are not work are warned of", async () => {
  const { made, tasks, warnings } = await imported(
    lines(
      issue("a", { status: "closed", updated_at: "2026-02-02T00:00:00Z" }),
      '{"id": "bd-cut", "tit',
      issue("a", { updated_at: "2026-02-01T00:00:00Z" }),
      { _type: "memory", key: "ports", value: "Use 8080" },
      issue("p", { status: "pinned" }),
      issue("b", { status: "qa", ...links(["blocks", "gone"], ["parent-child", "b"]) }),
    ),
  );
  expect(await tasks("beads")).toMatchObject([{ state: "done" }, { state: "open", ready: true }]);
  for (const words of ["line 2: it is not valid JSON", "twice", "2 records", '"qa"', "bd-gone", "part of itself"])
    expect(warnings.join("\n")).toContain(words);
  expect(made.read("specs/active/beads/other-records.md")).toContain("Use 8080");
});

test("a file larger than any document imports", async () => {
  const notes = "word ".repeat(300_000);
  const { imported: specs } = await imported(lines(...["a", "b", "c"].map((id) => issue(id, { notes }))));
  expect(specs[0].tasks.total).toBe(3);
});

test.each([
  [lines("<<<<<<< HEAD", issue("a"), "=======", issue("a", { status: "closed" }), ">>>>>>> other"), "conflict"],
  [{ ".beads/metadata.json": "{}" }, "bd export"],
])("what can't be trusted is skipped with the way out: %#", async (files, reason) => {
  expect(await project(files).json("import")).toMatchObject({
    imported: [],
    skipped: [{ reason: expect.stringContaining(reason) }],
  });
});
