import { symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { gitProject, project, SPEC, withSpec } from "../../support/project.js";

function litter(made, folder, name) {
  symlinkSync("ana@desk.4242:1700000000", made.path(`${folder}/.#${name}`));
  for (const each of [`._${name}`, `~$${name}`, `.${name}.swp`, `#${name}#`])
    made.write(`${folder}/${each}`, "\0\x05 TBD ana@corp.io\n[DATE]");
}

test("what an editor leaves beside a document is no document", async () => {
  const made = await withSpec(gitProject(), "- [ ] T1 a\n");
  await made.checkpoint();
  const reports = () =>
    Promise.all([["validate", "--strict"], ["lint"], ["steering"], ["doctor"]].map((args) => made.run(args)));
  const before = await reports();
  litter(made, SPEC, "tasks.md");
  litter(made, "steering", "tech.md");
  expect(await reports()).toEqual(before);
});

test("an import leaves it behind, without a word", async () => {
  const made = project({ ".kiro/specs/a/tasks.md": "- [ ] 1. Build\n" });
  litter(made, ".kiro/specs/a", "tasks.md");
  expect(await made.envelope("import")).toMatchObject({ warnings: [], data: { skipped: [] } });
  expect(Object.keys(made.contents("specs/active/a"))).toHaveLength(7);
});
