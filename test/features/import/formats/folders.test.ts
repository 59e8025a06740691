import { expect, test } from "vitest";
import { imported } from "../../../support/importing.js";

const TASKS =
  "# Implementation Plan\n\n- [ ] 1. Cart\n- [x] 1.1 Add items\n- [ ]* 1.2 Fuzz it\n- [ ] 1.3 Remove items\n";

test("a Kiro spec keeps every file, and starts on its first required task", async () => {
  const picture = Buffer.from([0x89, 0x50, 0, 0xff]);
  const { made, status } = await imported({
    ".kiro/specs/cart/tasks.md": TASKS,
    ".kiro/specs/cart/requirements.md": "# Requirements Document\n",
    ".kiro/specs/cart/design.md": "# Design: Shopping cart\n",
    ".kiro/specs/cart/art/flow.png": picture,
    ".kiro/specs/cart/handoff.md": "Mine\n",
  });
  expect(await status("cart")).toMatchObject({
    title: "Shopping cart",
    status: "in_progress",
    next_action: "1.3 Remove items",
    tasks: { total: 4, done: 1 },
  });
  expect(made.bytes("specs/active/cart/art/flow.png")).toEqual(picture);
  expect(made.read("specs/active/cart/original/handoff.md")).toBe("Mine\n");
});

test.each([
  ["CRLF and a BOM", Buffer.from(`\ufeff${TASKS.replaceAll("\n", "\r\n")}`)],
  ["UTF-16", Buffer.from(`\ufeff${TASKS}`, "utf16le")],
  ["Windows-1252", Buffer.from(`${TASKS}\ncaf\xe9`, "latin1")],
  [
    "a current batch that is finished",
    "## Current Batch\n- batch_id: A\n\n### Batch A\n- [x] T1 a\n### Batch B\n- [ ] T2 b\n",
  ],
  ["a current batch that it lacks", "## Current Batch\n- batch_id: Z\n\n### Batch A\n- [x] T1 a\n"],
])("a task list with %s is kept byte for byte", async (_, content) => {
  const { made, status } = await imported({ ".kiro/specs/cart/tasks.md": content });
  expect(made.bytes("specs/active/cart/tasks.md")).toEqual(Buffer.from(content));
  expect((await status("cart")).tasks.done).toBe(1);
});

test.each([
  ["requirements.md", "requirements", /^Write design\.md/],
  ["bugfix.md", "requirements", /^Write design\.md/],
  ["Design.md", "design", /^Break design\.md into tasks/],
])("a folder with only %s imports as a draft", async (name, phase, action) => {
  const { status } = await imported({ [`.kiro/specs/team/cart/${name}`]: "Words\n" });
  expect(await status("cart")).toMatchObject({ status: "draft", phase, next_action: expect.stringMatching(action) });
});

test("a design too deep to outline is kept all the same", async () => {
  expect((await imported({ ".kiro/specs/a/design.md": `${"- ".repeat(80)}a` })).ids).toEqual(["a"]);
});

test("a spec inside another is its own", async () => {
  const { made, ids } = await imported({ ".kiro/specs/shop/design.md": "a", ".kiro/specs/shop/cart/tasks.md": TASKS });
  expect(ids).toEqual(["shop", "cart"]);
  expect(Object.keys(made.contents("specs/active/shop")).join()).not.toContain("cart");
});

test("Spec Kit shares the specs folder, and links to its renamed documents still arrive", async () => {
  const { made, ids, tasks } = await imported({
    "specs/001-login/spec.md": "# Feature Specification: Log in\n",
    "specs/001-login/plan.md": "See [the spec](./spec.md).\n",
    "specs/001-login/checklists/requirements.md": "- [x] Clear\n",
    "specs/001-login/tasks.md": "## Phase 1\n- [ ] T001 [P] Form (depends on T002)\n- [ ] T002 Route\n",
    "specs/models/user_spec.rb": "",
    ".specify/memory/constitution.md": "Test first.\n",
    ".specify/templates/spec-template.md": "",
  });
  expect(ids).toEqual(["001-login"]);
  expect(made.read("specs/active/001-login/requirements.md")).toBe("# Feature Specification: Log in\n");
  expect(made.read("specs/active/001-login/spec.md")).toContain("](requirements.md)");
  expect(made.read("steering/constitution.md")).toBe("Test first.\n");
  expect((await tasks("001-login"))[0].blocked_by).toEqual(["T002"]);
  expect(await made.json("resume")).toMatchObject({ title: "Log in", next_action: "T002 Route" });
});

test("a gate with work beyond it counts as passed, and the next one waits", async () => {
  const list = "- [x] T1 a\n\nGATE: First\n\n- [x] T2 b\n\nGATE: Second\n\n- [ ] T3 c\n";
  const { status } = await imported({ "specs/001-a/tasks.md": list });
  expect((await status("001-a")).next_action).toBe("Ask a person to approve gate G2: Second");
});

test("OpenSpec's archive goes to the archive, with its deltas and its day", async () => {
  const {
    made,
    imported: specs,
    warnings,
  } = await imported({
    "openspec/changes/add-2fa/specs/auth/spec.md": "## ADDED Requirements\n",
    "openspec/changes/archive/2025-01-13-add-list/proposal.md": "## Why\nLists.\n",
    "openspec/changes/archive/2025-01-13-add-list/tasks.md": "## 1. Work\n- [ ] 1.1 List\n",
    "openspec/specs/auth/spec.md": "Living\n",
    "openspec/config.yaml": "schema: spec-driven\ncontext: |\n  We use Go.\n",
  });
  expect(specs.map(({ id, location }) => [id, location])).toEqual([
    ["add-2fa", "active"],
    ["2025-01-13-add-list", "archive"],
  ]);
  expect(made.read("specs/active/add-2fa/specs/auth/spec.md")).toBe("## ADDED Requirements\n");
  expect(JSON.parse(made.read("specs/archive/2025-01-13-add-list/meta.json")).archive.archived_at).toBe(
    "2025-01-13T00:00:00Z",
  );
  expect(made.read("steering/openspec-context.md")).toBe("We use Go.\n");
  expect(warnings).toEqual([expect.stringMatching(/^openspec\/specs: .*stay where they are/)]);
});

test("packages of a monorepo are found, but not dependencies or other repositories", async () => {
  const { ids } = await imported({
    "apps/web/.specify/specs/001-a/tasks.md": TASKS,
    "node_modules/x/.kiro/specs/b/tasks.md": TASKS,
    "clone/.git/HEAD": "",
    "clone/.kiro/specs/c/tasks.md": TASKS,
  });
  expect(ids).toEqual(["001-a"]);
});
