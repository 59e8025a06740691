import { expect, test } from "vitest";
import { mergeTasks } from "../../../src/spec/merge/tasks.js";

const lines = (text) => (text === null ? null : `${text.replaceAll("|", "\n")}\n`);
const merge = (base, ours, theirs) => mergeTasks({ base: lines(base), ours: lines(ours), theirs: lines(theirs) }, []);
const [A, B, C] = ["- [ ] T1 Parse rows", "- [ ] T2 Upload files", "- [ ] T3 Sign tokens"];
const done = (task) => task.replace("[ ]", "[x]");

test.each([
  ["neighbours are ticked", `${A}|${B}`, `${done(A)}|${B}`, `${A}|${done(B)}`, `${done(A)}|${done(B)}`],
  ["one starts and one finishes", A, A.replace("[ ]", "[-]"), done(A), done(A)],
  [
    "one moves what the other ticks",
    `${A}|${B}|${C}`,
    `${B}|${C}|${A}`,
    `${done(A)}|${B}|${C}`,
    `${B}|${C}|${done(A)}`,
  ],
  [
    "one renumbers",
    `${A}|${B}`,
    `- [ ] T1 New|- [ ] T2 Parse rows|- [ ] T3 Upload files`,
    `${done(A)}|${B}|- [ ] T3 Sign|  - blocked_by: T2`,
    "- [ ] T1 New|- [x] T2 Parse rows|- [ ] T3 Upload files|- [ ] T4 Sign|  - blocked_by: T3",
  ],
  [
    "one adds a field to the last task",
    A,
    `${A}|  - files: a`,
    `${A}|${B}|  - files: b`,
    `${A}|  - files: a|${B}|  - files: b`,
  ],
  ["one adds a subtask", A, `${A}|  - [ ] T1.1 Part`, `${A}|${B}`, `${A}|  - [ ] T1.1 Part|${B}`],
  ["one adds a batch", A, `${A}||### Batch B2|${B}`, `${A}|${C}`, `${A}|${C}||### Batch B2|${B}`],
  ["both add the same batch", A, `${A}||### Batch B2|${C}`, `${A}||### Batch B2|${B}`, `${A}||### Batch B2|${B}|${C}`],
  ["one adds a gate", A, `${A}||GATE: Review||${B}`, `${A}|${C}`, `${A}|${C}||GATE: Review||${B}`],
  [
    "both add a dependency",
    `${C}|  - blocked_by: T0`,
    `${C}|  - blocked_by: T0, T2`,
    `${C}|  - blocked_by: T0, T1`,
    `${C}|  - blocked_by: T0, T1, T2`,
  ],
  [
    "both add to a dependency in another spelling",
    `${C}|  - _Depends: T0_`,
    `${C}|  - _Depends: T0, T2_`,
    `${C}|  - _Depends: T0, T1_`,
    `${C}|  - _Depends: T0, T1, T2_`,
  ],
  [
    "one renumbers what the other names in its own spelling",
    `${A}|${B}`,
    `- [ ] T1 New|- [ ] T2 Parse rows|- [ ] T3 Upload files`,
    `${A}|${B}|- [ ] T3 Sign (after T1)|  - **Requires**: T1-T2`,
    "- [ ] T1 New|- [ ] T2 Parse rows|- [ ] T3 Upload files|- [ ] T4 Sign (after T2)|  - **Requires**: T2-T3",
  ],
  [
    "both add the first dependency",
    C,
    `${C}|  - blocked_by: T2`,
    `${C}|  - blocked_by: T1`,
    `${C}|  - blocked_by: T1, T2`,
  ],
  [
    "one removes a dependency and one adds",
    `${C}|  - blocked_by: T1`,
    C,
    `${C}|  - blocked_by: T1, T2`,
    `${C}|  - blocked_by: T2`,
  ],
  [
    "they edit different fields",
    `${A}|  - verify: a|  - files: a`,
    `${A}|  - verify: b|  - files: a`,
    `${A}|  - verify: a|  - files: b`,
    `${A}|  - verify: b|  - files: b`,
  ],
  [
    "one formats",
    `${A}|  - verify: a`,
    "* [ ] T1 Parse rows|  * verify: a",
    `${done(A)}|  - verify: b`,
    "* [x] T1 Parse rows|  - verify: b",
  ],
  ["they remove neighbours", `${A}|${B}|${C}`, `${B}|${C}`, `${A}|${C}`, C],
  ["one removes what the other finishes", `${A}|${B}`, B, `${done(A)}|${B}`, `${done(A)}|${B}`],
  ["both add the same task", A, `${A}|${B}`, `${A}|${done(B)}|${C}`, `${A}|${done(B)}|${C}`],
  [
    "both use an id with subtasks",
    "- [ ] 1. A",
    "- [ ] 1. A|- [ ] 2. Bake|- [ ] 2.1 Knead",
    "- [ ] 1. A|- [ ] 2. Cook|- [ ] 2.1 Stir (depends on 2)",
    "- [ ] 1. A|- [ ] 2. Bake|- [ ] 2.1 Knead|- [ ] 3. Cook|- [ ] 3.1 Stir (depends on 3)",
  ],
  [
    "an id is repeated on purpose",
    `${A}|- [ ] T1 Other`,
    `${done(A)}|- [ ] T1 Other`,
    `${A}|- [x] T1 Other`,
    `${done(A)}|- [x] T1 Other`,
  ],
  [
    "tasks are headings",
    "### [ ] T1 A|- verify: a",
    "### [x] T1 A|- verify: a||### [ ] T2 B|- verify: a",
    "### [ ] T1 A|- verify: a||### [ ] T3 C|- verify: a",
    "### [x] T1 A|- verify: a||### [ ] T2 B|- verify: a||### [ ] T3 C|- verify: a",
  ],
  [
    "both add a subtask with the same words to different tasks",
    "- [ ] Parse rows|- [ ] Upload files",
    "- [ ] Parse rows|  - [x] Write tests|- [ ] Upload files",
    "- [ ] Parse rows|- [ ] Upload files|  - [ ] Write tests",
    "- [ ] Parse rows|  - [x] Write tests|- [ ] Upload files|  - [ ] Write tests",
  ],
  [
    "both use an id, and give its subtask the same words",
    "- [ ] 1. A",
    "- [ ] 1. A|- [ ] 2. Bake|- [x] 2.1 Write tests",
    "- [ ] 1. A|- [ ] 2. Cook|- [ ] 2.1 Write tests",
    "- [ ] 1. A|- [ ] 2. Bake|- [x] 2.1 Write tests|- [ ] 3. Cook|- [ ] 3.1 Write tests",
  ],
  [
    "one moves a task to which the other adds a subtask",
    `${A}|${B}|${C}`,
    `${B}|${C}|${A}`,
    `${A}|  - [ ] T1.1 Part|    - [ ] T1.1.1 Bit|${B}|${C}`,
    `${B}|${C}|${A}|  - [ ] T1.1 Part|    - [ ] T1.1.1 Bit`,
  ],
  [
    "two paths differ only in what looks like formatting",
    `${A}|  - files: \`init.py\``,
    `${A}|  - files: \`__init__.py\``,
    `${A}|  - files: \`init.py\`, \`a.py\``,
    `${A}|  - files: \`__init__.py\`, \`a.py\``,
  ],
  ["there is no base", null, `${done(A)}|${B}`, `${A}|${C}`, `${done(A)}|${B}|${C}`],
])("where %s, either order gives the same list", (_, base, ours, theirs, expected) => {
  for (const merged of [merge(base, ours, theirs), merge(base, theirs, ours)])
    expect(merged).toMatchObject({ text: lines(expected), conflicts: 0 });
});

test.each([
  ["words", A, `${A} fast`, `${A} safely`],
  ["words, wholly", A, "- [ ] T1 Bake", "- [ ] T1 Cook"],
  ["words, without an id", "- [ ] Fix login", "- [ ] Repair sessions", "- [ ] Rewrite the form"],
  ["subtasks, where one removes it", `${A}|${B}`, A, `${A}|${B}|  - [ ] T2.1 Part`],
  ["batch, which one removes", `${A}|### Batch B2`, A, `${A}|### Batch B2|${B}`],
  ["words, with no base", null, `${A} fast`, `${A} safely`],
  ["command", `${A}|  - verify: a`, `${A}|  - verify: b`, `${A}|  - verify: c`],
  ["definition of done", A, `${A}|  - done_definition: Fast`, `${A}|  - done_definition: Safe`],
  ["priority, which one removes", `${A}|  - priority: low`, A, `${A}|  - priority: high`],
  ["task, which one removes", `${A}|${B}`, B, `${A}|  - verify: a|${B}`],
])("two versions of a task's %s stay a conflict, with both in it", (_, base, ours, theirs) => {
  const { text, conflicts } = merge(base, ours, theirs);
  expect(conflicts).toBe(1);
  expect(text.split("\n")).toEqual(expect.arrayContaining(["<<<<<<< ours", ...`${ours}|${theirs}`.split("|")]));
});

test("line endings, and a missing last one, stay as they are", () => {
  const versions = { base: A, ours: `${done(A)}\r\n${B}`, theirs: `${A}\r\n${C}` };
  expect(mergeTasks({ ...versions, base: `${A}\r\n` }, []).text).toBe(`${done(A)}\r\n${B}\r\n${C}`);
});

test("what both add to a list of dependencies is kept", () => {
  const base = `${C}|  - blocked_by:|    - T0`;
  expect(merge(base, `${base}|    - T1`, `${base}|    - T2`)).toMatchObject({
    text: lines(`${base}|    - T1|    - T2`),
    conflicts: 0,
  });
});
