import { existsSync, mkdirSync, readdirSync, renameSync, symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { main } from "../../../src/cli/main.js";
import { importHint } from "../../../src/features/import/hint.js";
import { imported } from "../../support/importing.js";
import { ENV, project } from "../../support/project.js";

const TASKS = "- [ ] 1. Add items\n";
const KIRO = { ".kiro/specs/cart/tasks.md": TASKS, ".kiro/steering/tech.md": "---\ninclusion: always\n---\nGo.\n" };
const idsOf = (report) => report.imported.map(({ id }) => id);

test("a dry run writes nothing, and says what the real one does", async () => {
  const made = project(KIRO);
  const dry = await made.json("import", "--dry-run");
  expect(readdirSync(made.root)).toEqual([".kiro"]);
  expect(await made.json("import")).toEqual({ ...dry, dry_run: false });
  expect(dry.imported).toMatchObject([{ id: "cart", format: "kiro", source: ".kiro/specs/cart" }]);
  expect(made.read("steering/tech.md")).toBe(KIRO[".kiro/steering/tech.md"]);
});

test("a second run changes nothing, even after an edit and an archiving", async () => {
  const { made } = await imported(KIRO);
  made.write("steering/tech.md", "Rust.\n");
  await made.specctl("archive", "cart", "--force", "--reason", "Dropped");
  const before = made.contents();
  const again = await made.json("import");
  expect(again).toMatchObject({ imported: [], steering: [] });
  expect(again.skipped).toContainEqual({ source: ".kiro/specs/cart", reason: "already imported as cart" });
  expect(made.contents()).toEqual(before);
});

test("a change that its tool archived since is not imported again", async () => {
  const { made } = await imported({ "openspec/changes/add-list/tasks.md": TASKS });
  mkdirSync(made.path("openspec/changes/archive"));
  renameSync(made.path("openspec/changes/add-list"), made.path("openspec/changes/archive/2026-01-01-add-list"));
  expect((await made.json("import")).imported).toEqual([]);
});

test("names that are taken are reported, and nothing of ours is overwritten", async () => {
  const made = project({ ...KIRO, "specs/cart/tasks.md": TASKS, ".kiro/specs/old/cart/tasks.md": TASKS });
  await made.specctl("init", "Cart", "--title", "Ours");
  const ours = { ...made.contents("specs/active"), ...made.contents("steering") };
  const { data, warnings } = await made.envelope("import");
  expect(idsOf(data)).toEqual(["cart-kiro", "cart-kiro-2", "cart-speckit"]);
  expect(data.steering).toMatchObject([{ path: "steering/tech-kiro.md" }]);
  expect(warnings.filter(({ code }) => code === "id_collision")).toHaveLength(3);
  expect(made.contents()).toMatchObject(ours);
  expect(await made.json("import")).toMatchObject({ imported: [], steering: [] });
});

test("a folder name that can't be an id is made into one", async () => {
  expect((await imported({ ".kiro/specs/_My Cart!/tasks.md": TASKS, ".kiro/specs/図書/tasks.md": TASKS })).ids).toEqual(
    ["my-cart", "図書"],
  );
});

test.each([
  ["too large", "a".repeat(5 * 2 ** 20), /4 MiB/],
  ["too deep", `${"- ".repeat(80)}a`, /nested/],
  ["in conflict", "<<<<<<< a\n- [ ] a\n=======\n- [x] a\n>>>>>>> b\n", /conflict/],
  ["not text", Buffer.from([1, 2, 0, 0, 3]), /not text/],
])("a source whose task list is %s is skipped, and the rest import", async (_, content, reason) => {
  const { ids, skipped } = await imported({ ...KIRO, ".kiro/specs/bad/tasks.md": content });
  expect(ids).toEqual(["cart"]);
  expect(skipped).toEqual([{ source: ".kiro/specs/bad", reason: expect.stringMatching(reason) }]);
});

test("links out of the project are reported and not followed", async () => {
  const outside = project({ "spec/tasks.md": "- [ ] 1. Private\n" });
  const made = project(KIRO);
  symlinkSync(outside.path("spec"), made.path(".kiro/specs/linked"));
  symlinkSync(outside.path("spec/tasks.md"), made.path(".kiro/specs/cart/design.md"));
  symlinkSync(outside.path("spec/tasks.md"), made.path(".kiro/steering/product.md"));
  symlinkSync(made.path(".kiro/specs"), made.path(".kiro/specs/loop"));
  const { data, warnings } = await made.envelope("import");
  expect(idsOf(data)).toEqual(["cart"]);
  expect(data.skipped).toEqual([{ source: ".kiro/specs/linked", reason: expect.stringContaining("leads out") }]);
  expect(warnings).toHaveLength(2);
  expect(JSON.stringify([made.contents("specs"), made.contents("steering")])).not.toContain("Private");
  expect((await made.envelope("import", ".kiro/specs/linked")).error.code).toBe("outside_root");
});

test.each([
  [".kiro", ["cart", "pay"]],
  [".kiro/specs/pay", ["pay"]],
  [".kiro/specs/pay/tasks.md", ["pay"]],
  ["specs/001-a", ["001-a"]],
  ["docs/plans", ["stray"]],
])("the path %s imports only %j", async (path, ids) => {
  const files = {
    ...KIRO,
    ".kiro/specs/pay/tasks.md": TASKS,
    "specs/001-a/spec.md": "a",
    "docs/plans/stray/proposal.md": "a",
  };
  expect((await imported(files, { path })).ids).toEqual(ids);
});

test.each([
  ["kiro", ["requirements.md", "design.md", "tasks.md"]],
  ["speckit", ["spec.md", "plan.md", "tasks.md"]],
  ["openspec", ["proposal.md", "design.md", "tasks.md"]],
])("a %s folder is known by its files outside that tool's home", async (format, names) => {
  const made = project(Object.fromEntries(names.map((name) => [`notes/cart/${name}`, TASKS])));
  expect((await made.json("import", "notes/cart")).imported).toMatchObject([{ format }]);
});

test("another project can be named", async () => {
  const [other, made] = [project(KIRO), project()];
  expect(idsOf(await made.json("import", other.path(".kiro/specs/cart")))).toEqual(["cart"]);
  expect(made.read("steering/tech.md")).toContain("Go.");
  expect((await made.json("import", other.root)).imported).toEqual([]);
});

test("with nothing to import nothing is made, and a wrong path is refused", async () => {
  const made = project({ "src/a.ts": "" });
  expect(await made.specctl("import")).toContain("Nothing to import");
  expect((await made.envelope("import", "src")).error.code).toBe("nothing_to_import");
  expect((await made.envelope("import", "gone")).error.code).toBe("not_found");
  expect(readdirSync(made.root)).toEqual(["src"]);
});

const many = (count) =>
  Object.fromEntries(Array.from({ length: count }, (_, n) => [`.kiro/specs/s${n}/tasks.md`, TASKS]));

test("a killed import leaves only whole specs, and the next run does the rest", async () => {
  const made = project(many(30));
  const { child, ended } = made.start(["import"]);
  await expect.poll(() => existsSync(made.path("specs/active/s0")), { interval: 2, timeout: 60_000 }).toBe(true);
  child.kill("SIGKILL");
  await ended;
  expect((await made.json("validate", "--all")).findings).toEqual([]);
  await made.specctl("import");
  expect((await made.json("list")).specs).toHaveLength(30);
});

test("two imports at once import each spec once", async () => {
  const made = project(many(8));
  const reports = await Promise.all([made.json("import"), made.json("import")]);
  expect(reports.flatMap(idsOf)).toHaveLength(8);
});

test("progress is shown only on a terminal", async () => {
  const errorsOn = async (isTerminal) => {
    const written = [];
    const stderr = { isTerminal, write: (text) => written.push(text) };
    await main(["import"], { cwd: project(KIRO).root, env: { ...ENV, TERM: "xterm" }, stderr, stdout: { write() {} } });
    return written.join("");
  };
  expect(await errorsOn(true)).toMatch(/Importing .*0\/1 cart/);
  expect(await errorsOn(false)).toBe("");
});

test("import is suggested only while there are specs of another tool and none of ours", async () => {
  expect(importHint(project({ "specs/user_spec.rb": "" }).workspace())).toBeUndefined();
  const made = project(KIRO);
  expect(importHint(made.workspace()).message).toMatch(/\(kiro\); specctl import/);
  await made.specctl("import");
  expect(importHint(made.workspace())).toBeUndefined();
});
