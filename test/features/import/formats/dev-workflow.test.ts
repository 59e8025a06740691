import { expect, test } from "vitest";
import { pathIn } from "../../../../src/features/import/reading/documents.js";
import { imported } from "../../../support/importing.js";

const PLAN = `# Quotas - Master Plan

## Options
- ✅ Cheap

### Phase 1: Count
1. ✅ Count uploads

⏸️ **GATE**: Phase complete.

### Phase 2: Enforce
1. **✅** Refuse uploads
2. Show the quota ⬜

**Verification**:
- [ ] The bar turns red

⏸️ **GATE**: Phase complete.

### Phase 3: Ship
1. ⬜ ## Announce <!-- it
`;

const CHECKPOINT = `---
branch: quotas
last_commit: fix: count twice
uncommitted_changes: true
checkpointed: 2026-01-02T10:00:00+02:00
---
<context>**Goal**: Cap storage.</context>
<next_action>
## Next Steps
- Draw the bar:
  - in header.tsx
- Translate it
</next_action>
<key_files>
- Counter: \`src/count.ts\` (new)
- Notes: ../outside.md
</key_files>
<decisions>## Decisions
- Count bytes, not files</decisions>
<blockers>## Blockers
- None</blockers>
`;

test("steps, gates and the checkpoint are carried over", async () => {
  const { made, status, tasks, warnings } = await imported({
    ".dev/quotas/00-master-plan.md": PLAN,
    ".dev/quotas/checkpoint.md": CHECKPOINT,
  });
  expect(await status("quotas")).toMatchObject({
    title: "Quotas",
    batch: "Phase 2: Enforce",
    next_action: "Draw the bar: in header.tsx",
    blockers: [],
    last_checkpoint: { at: "2026-01-02T08:00:00Z" },
  });
  expect(await tasks("quotas")).toMatchObject([
    { text: "Count uploads", state: "done" },
    { text: "Refuse uploads", state: "done" },
    { text: "Show the quota", ready: true, done_definition: "The bar turns red" },
    { id: "T4", waiting: "waits for gate G2" },
  ]);
  const { brief } = await made.json("resume");
  for (const text of ["Count bytes, not files", "Key file: src/count.ts", "Then: Translate it", "fix: count twice"])
    expect(brief).toContain(text);
  expect(made.read("specs/active/quotas/design.md")).toBe(PLAN);
  expect(made.read("specs/active/quotas/requirements.md")).toContain("Cap storage.");
  expect(warnings).toEqual([expect.stringContaining("../outside.md")]);
});

test("a plan without a checkpoint starts on its first open step, and .dev-archive is archived", async () => {
  const { status } = await imported({ ".dev/a/00-master-plan.md": PLAN, ".dev-archive/b/00-master-plan.md": PLAN });
  expect((await status("a")).next_action).toBe("T3 Show the quota");
  expect((await status("b")).location).toBe("archive");
});

test("where the master plan has no steps, the tables of sub-plans give them", async () => {
  const { tasks } = await imported({
    ".dev/a/00-master-plan.md": "# A\n",
    ".dev/a/01-sub-prd-x.md":
      "## Progress\n| Step | What | Status |\n|-|-|-|\n| **1** | Parse | ✅ Done |\n| **2** | Print | ⬜ Not Started |\n",
  });
  expect(await tasks("a")).toMatchObject([
    { text: "Parse", state: "done" },
    { text: "Print", state: "open" },
  ]);
});

test("frontmatter marked as code is reported and not run, and filler is no next action", async () => {
  const { status, warnings } = await imported({
    ".dev/a/00-master-plan.md": PLAN,
    ".dev/a/checkpoint.md":
      "---js\n{branch: process.exit(3)}\n---\n## Next Steps\n- Continue\n## Blockers\n- No disk\n",
  });
  expect(await status("a")).toMatchObject({ next_action: "T3 Show the quota", blockers: ["No disk"] });
  expect(warnings).toEqual([expect.stringContaining("only YAML is read")]);
});

test.each([
  ["Read/write layer: src/io.ts", "src/io.ts"],
  ["`src/a b.ts` — the parser", "src/a b.ts"],
  ["Build: Makefile", "Makefile"],
  ["**Entry**: ./main.go:12", "main.go"],
  ["Home: ~/notes.md", undefined],
  ["see the wiki", undefined],
])("the path in %j is %j", (entry, path) => {
  expect(pathIn(entry)).toBe(path);
});
