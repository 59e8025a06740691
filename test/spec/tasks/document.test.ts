import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { applyChanges } from "../../../src/spec/tasks/edit.js";
import { readTasks } from "../../../src/spec/tasks/read.js";
import { findTask, progressOf } from "../../../src/spec/tasks/tasks.js";

const count = (text) => Object.values(progressOf(readTasks(text).tasks));
const ids = (text) => readTasks(text).tasks.map(({ id }) => id);
const edited = (text, ...changes) => applyChanges(readTasks(text), changes).text;
const tick = (task, from = " ") => ({ op: "mark", task, from, to: "x" });
const add = (task, batch = null, fields = {}) => ({ op: "add", task, text: "New", batch, fields });

describe("counting", () => {
  test.each([
    ["every bullet, number and depth", "- [x] a\n  - [ ] b\n+ [ ] c\n\n1. [ ] d\n2) [~] e\n", 5, 1],
    [
      "other spellings of a box",
      "- [X] a\n- [] b\n- [-] c\n- [⏳] d\n- [⚠️] e\n- [ ]* f\n- [\u00a0] g\n-\u00a0[x] h\n",
      8,
      2,
    ],
    ["headings", "### [x] T1 a\n### [ ] T2 b\n", 2, 1],
    ["tasks under a details tag", "<details>\n- [ ] a\n</details>\n", 1, 0],
    ["not letters, digits or links", "- [P] a\n- [1] b\n- [x](url)\n- text [ ] c\n", 0, 0],
    ["not code", "```\n- [ ] a\n```\n\n    - [ ] b\n\n~~~md\n# [ ] c\n~~~\n- [ ] d\n", 1, 0],
    ["not comments or quotes", "<!--\n- [ ] a\n\n- [ ] b\n-->\n> - [ ] c\n", 0, 0],
    ["not frontmatter", "---\n- [ ] a\n---\n- [x] b\n", 1, 1],
    [
      "not the reserved sections",
      "## current batch\n- [ ] a\n## Work\n- [ ] b\n## Completed Batches\n- [x] B1\n## Blocked Tasks\n- [ ] c\n",
      1,
      0,
    ],
  ])("%s", (_, text, total, done) => expect(count(text)).toEqual([total, done]));

  test.each([
    ["unclosed_fence", "- [ ] a\n\n```\n- [ ] b\n", 3],
    ["unclosed_comment", "- [ ] a\n\n<!-- note\n- [ ] b\n", 3],
    ["wrapped_in_fence", "```markdown\n- [ ] a\n```\n", 1],
    ["doubled_box", "# T\n- [ ] [x] a\n", 2],
  ])("%s is warned of, with its line", (rule, text, line) =>
    expect(readTasks(text).markupFindings).toEqual([{ rule, line }]),
  );

  test("a list 32 deep is read, and one of 33 is refused", () => {
    const nested = (depth) =>
      Array.from({ length: depth }, (_, index) => `${"  ".repeat(index)}- [ ] t${index}\n`).join("");
    expect(count(nested(32))).toEqual([32, 0]);
    expect(() => readTasks(nested(33))).toThrow(/line 33 is nested past the limit of 32/);
  });
});

describe("ids and fields", () => {
  test("the first word is the id where it looks like one", () => {
    const text =
      "- [ ] P1-B2-T3 a\n- [ ] T001 b\n- [ ] **T002** c\n- [ ] 1.2 d\n- [ ] 3. e\n- [ ] T-F-02-001: f\n- [ ] 3 retries\n- [ ] OAuth2 login\n";
    expect(ids(text)).toEqual([
      "P1-B2-T3",
      "T001",
      "T002",
      "1.2",
      "3",
      "T-F-02-001",
      expect.stringMatching(/^t-\w{6}$/),
      expect.stringMatching(/^t-\w{6}$/),
    ]);
  });

  test("duplicates get ids of their own, and the bare one is refused with them", () => {
    const plan = { id: "demo", tasks: readTasks("- [ ] T1 a\n- [ ] t1 b\n") };
    expect(findTask(plan, "T1@2").text).toBe("b");
    expect(() => findTask(plan, "T1")).toThrow("T1@1 (line 1), t1@2 (line 2)");
  });

  test("a derived id survives a tick, a move and reformatting", () => {
    expect(ids("- [ ] other\n* [x] Oil  the _hinge_\n")[1]).toBe(ids("- [ ] Oil the *hinge*\n")[0]);
  });

  test("a dotted id is the child of its prefix, even flush left", () => {
    expect(readTasks("- [ ] 1. a\n- [ ] 1.1 b\n- [ ] 2. c\n").tasks.map(({ parent }) => parent)).toEqual([
      null,
      "1",
      null,
    ]);
  });

  test.each([
    ["verify: npm test", ["npm test"]],
    ["Verify: `npm test`", ["npm test"]],
    ["verify: `` echo `date` ``", ["echo `date`"]],
    ["**Verify**: the page loads", []],
    ["**verify:** `rm -rf build`", []],
    ["verify: run `npm test` twice", []],
    ["verify: `a` and `b`", []],
  ])("%s gives the commands %j", (field, commands) =>
    expect(readTasks(`- [ ] T1 a\n  - ${field}\n`).tasks[0].verify).toEqual(commands),
  );

  test("dependencies in the text count where they resolve", () => {
    const { tasks } = readTasks(
      "- [ ] T01 a\n- [ ] T02 b\n- [ ] T03 c\n- [ ] T04 d (depends on T01-T03, T99 and luck)\n  - Blocked-By: T77\n",
    );
    expect(tasks[3].blocked_by).toEqual(["T77", "T01", "T02", "T03"]);
  });

  test("a batch is the Batch heading above, else the nearest heading", () => {
    const { tasks, batches } = readTasks(
      "## Setup\n- [ ] a\n### Batch B 1\n#### Detail\n- [ ] b\n## Polish\n- [ ] c\n",
    );
    expect(tasks.map(({ batch }) => batch)).toEqual(["Setup", "B 1", "Polish"]);
    expect(batches.map(({ id }) => id)).toEqual(["B 1"]);
  });

  test("a gate may have bold and an emoji, and may follow a task directly", () => {
    const { gates, tasks } = readTasks(
      "- [ ] T1 a\nGATE: one\n\n⏸️ **GATE**: two\n\n**GATE: three**\n\nThe GATE: no\n\n*GATE: no*\n\n`GATE:` no\n",
    );
    expect(gates.map(({ text, line }) => [text, line])).toEqual([
      ["one", 2],
      ["two", 4],
      ["three", 6],
    ]);
    expect(tasks[0].text).toBe("a");
  });
});

describe("editing", () => {
  test("a tick changes one character", () => {
    expect(edited("## Tasks\r\n- [ ] T1 oil [ ] hinge\r\n", tick("T1"))).toBe("## Tasks\r\n- [x] T1 oil [ ] hinge\r\n");
  });

  test("a mark changes only from the value that the event found", () => {
    expect(edited("- [~] T1 a\n", tick("T1"))).toBe("- [~] T1 a\n");
  });

  test.each([
    ["ends as its neighbours do", "a\n\n- [ ] T1 a\r\n", "a\n\n- [ ] T1 a\r\n- [ ] T2 New\r\n"],
    ["keeps a missing last newline", "* [ ] T1 a", "* [ ] T1 a\n* [ ] T2 New"],
    [
      "follows the subtasks, and precedes a gate",
      "1. [ ] T1 a\n   - [ ] b\n\nGATE: g\n",
      "1. [ ] T1 a\n   - [ ] b\n2. [ ] T2 New\n\nGATE: g\n",
    ],
    [
      "stays out of the reserved sections",
      "# T\n\n## Blocked Tasks\n- None\n",
      "# T\n\n- [ ] T2 New\n\n## Blocked Tasks\n- None\n",
    ],
    ["is a heading among headings", "## [ ] T1 a\ntext\n", "## [ ] T1 a\ntext\n\n## [ ] T2 New\n"],
  ])("a new task %s", (_, before, after) => expect(edited(before, add("T2"))).toBe(after));

  test("replaying changes is harmless", () => {
    const field = (from, to) => ({ op: "field", task: "T2", name: "blocked_by", from, to });
    const changes = [
      { op: "batch", batch: "B2" },
      add("T2", "B2"),
      field(null, "T1"),
      field("T1", "T1, T0"),
      tick("T2"),
    ];
    const once = edited("### Batch B1\n- [ ] T1 a\n", ...changes);
    expect(once).toBe("### Batch B1\n- [ ] T1 a\n\n### Batch B2\n\n- [x] T2 New\n  - blocked_by: T1, T0\n");
    expect(edited(once, ...changes)).toBe(once);
  });

  const pieces = [
    "- ",
    "* ",
    "1. ",
    "[ ] ",
    "[x] ",
    "[] ",
    "T1 ",
    "1.1 ",
    "word",
    "\n",
    "\n",
    "\r\n",
    "  ",
    "\t",
    "# ",
    "### Batch ",
    "```",
    "<!--",
    "-->",
    "> ",
    "---",
    "GATE: ",
    "verify: ",
    "\u00a0",
    "図",
  ];
  const markdown = fc.array(fc.constantFrom(...pieces), { maxLength: 60, size: "max" }).map((parts) => parts.join(""));

  test("in any text, each id is unique, is accepted back, and ticks that task alone", () => {
    const property = fc.property(
      markdown.map((text) => `- [ ] ${text}`),
      (text) => {
        const document = readTasks(text);
        for (const task of document.tasks) {
          expect(findTask({ id: "demo", tasks: document }, task.id)).toBe(task);
          const after = applyChanges(document, [tick(task.id, task.mark)]);
          expect(after.tasks.map(({ mark }) => mark)).toEqual(
            document.tasks.map((each) => (each === task ? "x" : each.mark)),
          );
          expect(after.text.length - text.length).toBeLessThanOrEqual(1);
        }
      },
    );
    fc.assert(property, { seed: 1, numRuns: 1500 });
  });

  test("any text makes exactly one new task, and nothing else", () => {
    const property = fc.property(fc.oneof(markdown, fc.string({ unit: "binary" })), (text) => {
      const change = { ...add("T2", "B1", { done_definition: [text] }), text };
      const after = applyChanges(readTasks("### Batch B1\n- [ ] T1 a\n\n### Batch B2\n- [ ] T3 c\n"), [change]);
      expect(after.tasks.map(({ id, batch }) => id + batch)).toEqual(["T1B1", "T2B1", "T3B2"]);
      expect([after.gates, after.markupFindings, after.tasks[1].verify]).toEqual([[], [], []]);
    });
    fc.assert(property, { seed: 2, numRuns: 1000 });
  });
});

test("deep in a large file, a list past the limit is refused by its line, unless it is code", () => {
  const above = "- [ ] a line of an ordinary length\n".repeat(9000);
  const deep = Array.from({ length: 34 }, (_, index) => `${"  ".repeat(index)}- b\n`).join("");
  expect(() => readTasks(above + deep)).toThrow("line 9033 is nested past the limit");
  expect(count(`${above}\n~~~\n${deep}~~~\n`)).toEqual([9000, 0]);
});

test("any one line of text reads back from tasks.md as it was given", () => {
  const parts = [
    "\\",
    "<b",
    "<",
    "`",
    "&#x2014;",
    "&",
    "[a]",
    "[ ]",
    "1.",
    "# ",
    "- ",
    ": ",
    "— ",
    ">",
    " ",
    "*",
    "a",
    "図",
    "<!-- specctl: allow -->",
    "-->",
  ];
  const line = fc.array(fc.constantFrom(...parts), { minLength: 1, maxLength: 7 }).map((each) => each.join("").trim());
  const property = fc.property(line.filter(Boolean), (text) => {
    const added = applyChanges(readTasks("# Tasks\n"), [
      { op: "add", task: "T1", text, batch: null, fields: { verify: [`echo ${text}`] } },
    ]);
    expect(added.tasks).toMatchObject([{ id: "T1", text, verify: [`echo ${text}`] }]);
  });
  fc.assert(property, { seed: 15, numRuns: 3000 });
});
