import { expect, test } from "vitest";
import { project, SPEC, withSpec } from "../../support/project.js";

async function fitSpec(files = {}) {
  const made = await withSpec(project(files));
  made.write(
    `${SPEC}/requirements.md`,
    "## Goal\nExport invoices.\n## Acceptance Criteria\n- The file has a header.\n",
  );
  return made;
}
const places = ({ findings }) => findings.map(({ file, line, rule }) => `${file}:${line} ${rule}`);

test("a new spec lacks only its goal and criteria, which fails only under --strict", async () => {
  const made = await withSpec(project());
  expect(places(await made.json("lint"))).toEqual([
    `${SPEC}/requirements.md:3 empty_goal`,
    `${SPEC}/requirements.md:23 empty_acceptance_criteria`,
  ]);
  expect((await made.run(["lint", "--strict"])).code).toBe(1);
  expect(await (await fitSpec()).specctl("lint", "--strict")).toBe("OK: demo is clean\n");
});

test("rules can be switched off, and a wrong name is pointed out", async () => {
  const made = await withSpec(project({ "specctl.json": '{"lint_off": ["Empty-Goal", "typo"]}' }));
  const { data, warnings } = await made.envelope("lint");
  expect(data.findings.map(({ rule }) => rule)).toEqual(["empty_acceptance_criteria"]);
  expect(warnings).toMatchObject([{ code: "unknown_rule" }]);
});

test("relative links are checked, in the steering too", async () => {
  const made = await fitSpec({ "src/a b.ts": "" });
  const links = [
    "../../../src/a%20b.ts#L3",
    "https://example.invalid/x",
    "#top",
    "design.md",
    "gone.md",
    "src/a%20b.ts",
  ];
  made.write(`${SPEC}/notes.md`, links.map((link) => `[a](${link})`).join("\n"));
  made.write("steering/tech.md", "![a](gone.png)\n");
  const report = await made.json("lint");
  expect(places(report)).toEqual([
    `${SPEC}/notes.md:5 broken_link`,
    `${SPEC}/notes.md:6 broken_link`,
    "steering/tech.md:1 broken_link",
  ]);
  expect(report.findings[1].fix).toBe("link to ../../../src/a b.ts");
});

test("a link that the import moved gets its new path as the fix", async () => {
  const made = project({ "specs/001-a/spec.md": "[a](../../README.md)\n", "README.md": "" });
  await made.specctl("import");
  expect((await made.json("lint")).findings).toMatchObject([{ fix: "link to ../../../README.md" }]);
});

test("an import without requirements lacks only a goal, and only while work is left", async () => {
  const made = project({
    ".kiro/specs/open/tasks.md": "- [ ] 1. Write a.md\n",
    ".kiro/specs/ticked/tasks.md": "- [x] 1. Build\n",
  });
  await made.specctl("import");
  expect(places(await made.json("lint", "--all"))).toEqual(["specs/active/open/requirements.md:3 empty_goal"]);
});

test("a document too deep or too large is skipped with a finding, and the others are linted", async () => {
  const made = await fitSpec();
  made.write(`${SPEC}/tasks.md`, `${"- ".repeat(500)}a`);
  made.write(`${SPEC}/design.md`, "a".repeat(5 * 2 ** 20));
  made.write(`${SPEC}/notes.md`, "TBD\n");
  expect(places(await made.json("lint")).sort()).toEqual([
    `${SPEC}/design.md:1 not_linted`,
    `${SPEC}/notes.md:1 placeholder`,
    `${SPEC}/tasks.md:1 not_linted`,
  ]);
});
