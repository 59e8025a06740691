import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { init, listTasks, resume, validate } from "../../../../src/index.js";
import { project, SPEC, TASKS } from "../../../support/project.js";

const lines = (text) => `${text.replaceAll("|", "\n")}\n`;

async function planned(text, name = "plan.md") {
  const made = project({ [name]: lines(text) });
  const workspace = made.workspace();
  const { data, warnings } = await init(workspace, { id: "demo", from: name });
  expect((await validate(workspace)).failure).toBeUndefined();
  expect(Object.values(made.contents("specs"))).toContain(made.bytes(name).toString("latin1"));
  const { tasks } = (await listTasks(workspace)).data;
  const shown = tasks.map(({ text, state }) => (state === "open" ? text : `${text} = ${state}`));
  return { made, data, warnings, tasks: shown, brief: (await resume(workspace)).data.brief };
}

test.each([
  ["boxes", "# P|- [x] Parse|- [ ] Upload", ["Parse = done", "Upload"]],
  ["boxes; 1 box is a criterion", "# P|## Tasks|- [ ] Parse|## Acceptance Criteria|- [ ] It is fast", ["Parse"]],
  [
    "headings such as Step 1; 2 boxes",
    "# P|## Overview|Words.|### Task 1: Parse|**Step 1: Test it**|### Task 2: Upload|## Verification|- [ ] Fast|- [x] Safe",
    ["Task 1: Parse", "Task 2: Upload"],
  ],
  [
    "headings such as Step 1",
    "# Phase 4 of the port|## Phase 1: Read|### Step 1: Parse ✅|### Step 2: Check|## Phase 2: Upload|## Rollback|### Step 1: Undo",
    ["Step 1: Parse ✅ = done", "Step 2: Check", "Phase 2: Upload"],
  ],
  [
    "headings such as Step 1",
    "# P|## Phase 1: Parse|**Status:** complete|## Phase 2: Upload [in_progress]|## Phase 3: Sign (not done)",
    ["Phase 1: Parse = done", "Phase 2: Upload [in_progress] = in_progress", "Phase 3: Sign (not done)"],
  ],
  [
    "headings such as Step 1",
    "# P|## Phase 1: Parse|### Success Criteria:|#### Automated Verification:|- [x] Fast|## Phase 2: Upload|Success criteria:|- [ ] Safe",
    ["Phase 1: Parse = done", "Phase 2: Upload"],
  ],
  [
    "boxes, and 1 heading",
    "# P|## Phase 1: Read|- [ ] Parse|## Phase 2: Upload|- To the bucket",
    ["Parse", "Phase 2: Upload"],
  ],
  [
    "lines such as Step 1",
    "# P||**Step 1: Parse**||Words.||**Step 2: Upload**",
    ["**Step 1: Parse**", "**Step 2: Upload**"],
  ],
  [
    "numbered headings",
    "# P|## Changes|### 1. Parse|1. Open it|### 2. Upload|## Risks|### 1. Slow",
    ["1. Parse", "2. Upload"],
  ],
  [
    "numbered list",
    "# P|## Goals|1. Speed|## Steps|1. Parse|   1. Open|2. Upload|## Test plan|1. Try",
    ["Parse", "Upload"],
  ],
  [
    "headings such as Step 1",
    "# P|##\u00a0Step 1: Parse|\x1b[1m## Step 2: Upload\x1b[0m",
    ["Step 1: Parse", "Step 2: Upload"],
  ],
  ["list of things to do", "# TODO|- Parse|  - by rows|- Upload", ["Parse", "Upload"]],
  [
    "to-dos of its frontmatter",
    "---|name: P|todos:|  - content: Parse|    status: completed|  - content: Upload|---|## Steps|1. Other",
    ["Parse = done", "Upload"],
  ],
  ["headings such as Step 1", "# Step 1: Parse|Words.|# Step 2: Upload", ["Step 1: Parse", "Step 2: Upload"]],
  [
    "list of things to do",
    "# TODO|- Parse|## In progress|- Sign|# Done|- Upload|  - by rows",
    ["Parse", "Sign = in_progress", "Upload = done"],
  ],
  [
    "boxes",
    "# P|## Phases|- [completed] Parse|- [in_progress] Sign|- [pending] Upload|- [api] Words|```|- [done] Code|```",
    ["Parse = done", "Sign = in_progress", "Upload"],
  ],
  ["boxes", "# P|## Phase 1: Read|-[x] Parse|-[ ] Check|-**Status:** begun", ["Parse = done", "Check"]],
  [
    "headings such as Step 1",
    "# P|## Phase 1 ✅|### Step 1: Parse|## Phase 2 🚧|### Step 2: Show a ✓ on each row|### Step 3: Sign|Status: ✅ Approved",
    ["Step 1: Parse = done", "Step 2: Show a ✓ on each row", "Step 3: Sign"],
  ],
  [
    "numbered list",
    "# P|**Status:** Implemented|## Steps|1. Parse|2. Sign (pending)",
    ["Parse = done", "Sign (pending)"],
  ],
  [
    "files to change",
    "# P|## Files to modify|### `a.ts`|Words.|### `b.ts`|## Verification|1. Try",
    ["`a.ts`", "`b.ts`"],
  ],
  [
    "headings such as Step 1",
    "# P|## 修复 1：解析|## 修复 2：上传|## 验证步骤|1. 试用",
    ["修复 1：解析", "修复 2：上传"],
  ],
  ["numbered list", "# P|## 实施步骤|1. 解析|## 验证步骤|1. 试用", ["解析"]],
  ["list of things to do", "# P|## Workstreams|- Parse|## Progress|- [ ] Not started.", ["Parse"]],
])("tasks from %s", async (how, text, expected) => {
  const { data, tasks } = await planned(text);
  expect([data.tasks_from, tasks]).toEqual([expect.stringContaining(how), expected]);
});

test("the title, goal and limits come from the plan, and a task keeps its details", async () => {
  const { data, brief } = await planned(
    "# CSV Export Implementation Plan||**Goal:** Export invoices.||## Out of scope|- PDF||## Task 1: Parse||Use the streaming reader.",
  );
  expect(data.title).toBe("CSV Export");
  expect(brief).toMatch(
    /Export invoices\.[\s\S]*PDF[\s\S]*## Start with\n- T1 Task 1: Parse[\s\S]*Use the streaming reader/,
  );
});

test.each([
  ["# P|This ExecPlan is a living document.|## Purpose / Big Picture|Export invoices.|## Progress|- [ ] Parse"],
  ["# P|Status: draft|## Story|Export invoices.|## Tasks|- [ ] Parse"],
  ["# P|> **For agents:** use the skill.||Date: May 2||Export invoices.|## Steps|1. Parse"],
  ["# P|## Context|Export invoices.|## Design|### 1. Tone|- Goal: be brief|## Steps|1. Parse"],
  ["# P|## Overview|Export invoices.|## Phase 1: Read|**Goal:** Read rows.|- [ ] Parse"],
  ["# Export invoices.|## Changes|### 1. Parse|Open the file.|### Summary|- One new file"],
])("the goal of %j is that of the whole work", async (text) => {
  const { made } = await planned(text);
  expect(made.bytes(`${SPEC}/requirements.md`).toString()).toMatch(/## Goal\n\nExport invoices\.\n$/);
});

test("what a task forbids is no constraint of the whole plan, but closing words are", async () => {
  const { made } = await planned("# P|## Step 1: Parse|Do not upload yet.|## Step 2: Upload||---||Never push to main.");
  expect(made.bytes(`${SPEC}/requirements.md`).toString()).toMatch(/## Constraints\n\n- Never push to main\.\n$/);
});

test.each([
  ["---|name: CSV export|overview: Words.|---|# What comes next|- [ ] Parse", "CSV export"],
  ["## Plan: CSV export|### Steps|1. Parse", "CSV export"],
  ["# 任务计划：导出|- [ ] Parse", "导出"],
  ["# TODO|- Parse|# Done|- Sign", "demo"],
])("the title of %j is %s", async (text, title) => {
  expect((await planned(text)).data.title).toBe(title);
});

test("what stays as it is limits the work, and the extent of the problem does not", async () => {
  const { made } = await planned(
    "# P|## Problem scope|- Slow rows|## What is not changing|- The API|## Steps|1. Parse",
  );
  expect(made.bytes(`${SPEC}/requirements.md`).toString()).toMatch(
    /## Constraints\n\n- What is not changing: The API\n$/,
  );
});

test("a numbered list of other things is not taken for the work", async () => {
  expect((await planned("# P|## Screens|1. Login|2. Home")).tasks).toEqual([]);
});

test("a file without tasks becomes a spec with none, and says so", async () => {
  const { data, warnings, brief } = await planned("# Ideas||We might export invoices.");
  expect([data.tasks.total, data.tasks_from]).toEqual([0, null]);
  expect(warnings).toMatchObject([{ message: expect.stringContaining("no tasks were found") }]);
  expect(brief).toContain("We might export invoices.");
});

test("a plan comes from standard input, in any encoding, and none of its commands runs", async () => {
  const made = project();
  const input = Buffer.from("\ufeff# Café\r\n1. Parse\r\n   - verify: `touch ran`\r\n", "utf16le");
  const { data } = await made.answer(["init", "demo", "--from", "-"], { input });
  expect(data).toMatchObject({ title: "Café", tasks: { total: 1 } });
  expect(made.bytes(TASKS).toString("utf16le")).toBe("\ufeff# Café\r\n1. [ ] T1 Parse\r\n   - verify: `touch ran`\r\n");
  expect(existsSync(made.path("ran"))).toBe(false);
});

test.each(["TODO.md", "docs/tasks.md"])("import %s makes one spec of that file alone", async (name) => {
  const made = project({ [name]: "- [ ] Parse\n", "docs/design.md": "Unrelated\n" });
  expect((await made.json("import", name)).imported).toMatchObject([
    { format: "plan", source: name, tasks: { total: 1 } },
  ]);
  expect(Object.values(made.contents("specs"))).not.toContain("Unrelated\n");
  expect((await made.json("import", name)).imported).toEqual([]);
});

test.each([
  [["--from", "none.md"], "there is no none.md"],
  [["--from", "empty.md"], "is empty"],
  [["--from", "docs"], "is a folder"],
  [["--from", "binary.md"], "is not text"],
  [["--from", "docs/steps.md", "--link"], "no box to tick"],
  [["--from", "-", "--link"], "only a file"],
  [["--title", "T", "--link"], "needs a plan"],
])("init %j is refused, and writes nothing", async (flags, message) => {
  const made = project({ "empty.md": "\n", "binary.md": "a\0b\0\0\0c", "docs/steps.md": "1. Parse\n" });
  expect((await made.envelope("init", "demo", ...flags)).error.message).toContain(message);
  expect(existsSync(made.path(SPEC))).toBe(false);
});
