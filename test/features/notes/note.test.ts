import { expect, test } from "vitest";
import { HANDOFF, project, withSpec } from "../../support/project.js";

test("a decision is carried past later checkpoints", async () => {
  const repo = await withSpec(project());
  await repo.specctl("note", "Page by id");
  await repo.checkpoint();
  expect(repo.read(HANDOFF)).toContain("## Decisions\n\n- Page by id\n");
  expect(await repo.specctl("resume")).toMatch(/## Decisions\n- Page by id \(d-\w{6}\)\n/);
});

test("a term joins the glossary, and the rest of CONTEXT.md stays", async () => {
  const repo = await withSpec(project({ "CONTEXT.md": "# Ours\r\n\r\n## Glossary\r\n- Old\r\n\r\n## Other\r\ntext" }));
  await repo.specctl("note", "Ledger: the book\n# of record", "--as", "term");
  expect(repo.read("CONTEXT.md")).toBe(
    "# Ours\r\n\r\n## Glossary\r\n- Old\r\n- **Ledger**: the book ⏎ # of record\r\n\r\n## Other\r\ntext",
  );
});

test("records filed at once get numbers and names of their own", async () => {
  const repo = await withSpec(project({ "docs/adr/0007-old.md": "" }));
  const file = async (as) => (await repo.json("note", "../Use SQLite. It needs no server.", "--as", as)).path;
  const paths = await Promise.all(["adr", "adr", "out-of-scope", "out-of-scope"].map(file));
  expect(paths.sort()).toEqual([
    ".out-of-scope/use-sqlite-2.md",
    ".out-of-scope/use-sqlite.md",
    "docs/adr/0008-use-sqlite.md",
    "docs/adr/0009-use-sqlite.md",
  ]);
  expect(repo.read(paths[2])).toContain("It needs no server.");
});
