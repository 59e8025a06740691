import { renameSync } from "node:fs";
import { expect, test } from "vitest";
import { imported } from "../../support/importing.js";

const LIST = "- [x] 1. Parse rows\n- [ ] 2. Upload files\n- [ ] 3. Sign tokens\n";

test.each([".kiro/specs/demo/tasks.md", "docs/demo.md"])(
  "a copy of %s tells when its source has moved on",
  async (path) => {
    const { made } = await imported({ [path]: LIST }, { path });
    const told = async () =>
      (await made.json("resume")).findings.find(({ code }) => code === "source_changed")?.message;
    await made.specctl("task", "done", "3", "--evidence", "Seen");
    expect(await told()).toBeUndefined();
    made.write(path, LIST.replace("[ ] 2", "[x] 2").replace("[x] 1", "[ ] 1"));
    const ticks = "(ticked there, and open here: 2; reopened there, and done here: 1)";
    expect(await told()).toContain(ticks);
    expect((await made.json("resume")).brief.split(ticks)).toHaveLength(2);
    expect((await made.envelope("import", path)).warnings[0].message).toContain(ticks);

    await made.specctl("task", "done", "2", "--evidence", "Seen");
    await made.specctl("task", "reset", "1");
    expect(await told()).toBeUndefined();
    made.edit(path, "Sign tokens", "Sign cookies");
    expect(await told()).toContain("its text has changed");
    made.edit("specs/active/demo/tasks.md", "Sign tokens", "Sign cookies");
    expect(await told()).toBeUndefined();
    made.write(path, "- [ ] Other\n");
    made.remove(path.split("/")[0]);
    expect(await told()).toBeUndefined();
  },
);

test("OpenSpec's task.md and openspec/archive are read, and other folders are named", async () => {
  const { imported: specs, skipped } = await imported({
    "openspec/changes/one/task.md": LIST,
    "openspec/archive/2026-01-02-two/tasks.md": LIST,
    "openspec/changes/sketch/idea.md": "An idea",
    "openspec/changes/.parked/tasks.md": LIST,
    "vendor/.kiro/specs/theirs/tasks.md": LIST,
    "specs/models/user_spec.rb": "",
  });
  expect(specs.map(({ location, tasks }) => [location, tasks.total])).toEqual([
    ["active", 3],
    ["archive", 3],
  ]);
  expect(skipped.map(({ source }) => source).sort()).toEqual([
    "openspec/changes/.parked",
    "openspec/changes/sketch",
    "vendor",
  ]);
});

test("a name that is used again after archiving gives one spec for each", async () => {
  const { made } = await imported({ "openspec/changes/demo/tasks.md": LIST, "openspec/changes/archive/.keep": "" });
  renameSync(made.path("openspec/changes/demo"), made.path("openspec/changes/archive/2020-01-01-demo"));
  made.write("openspec/changes/demo/tasks.md", "- [ ] 1. Bake bread\n");
  expect((await made.json("import")).imported).toMatchObject([
    { source: "openspec/changes/demo", tasks: { total: 1 } },
  ]);
  expect((await made.json("import")).imported).toEqual([]);
  for (const id of ["demo", "demo-openspec"]) expect((await made.json("resume", id)).findings).toEqual([]);
});

test("one command closes the specs that came in finished, and no others", async () => {
  const done = LIST.replaceAll("[ ]", "[x]");
  const lists = {
    a: done,
    b: done,
    open: LIST,
    later: "- [ ] 1. Parse\n",
    held: done,
    moved: done,
    empty: "# Tasks\n",
  };
  const { made, imported: specs } = await imported(
    Object.fromEntries(Object.entries(lists).map(([id, list]) => [`.kiro/specs/${id}/tasks.md`, list])),
  );
  expect(specs.filter(({ finished }) => finished).map(({ id }) => id)).toEqual(["a", "b", "held", "moved"]);
  made.write(".kiro/specs/moved/tasks.md", LIST);
  await made.specctl("task", "done", "later", "1", "--evidence", "Seen");
  await made.specctl("checkpoint", "held", "--type", "blocked", "--blocker", "No audit", "--next", "Ask for the audit");
  expect(await made.json("archive", "--finished-imports")).toMatchObject({
    archived: ["a", "b"],
    skipped: [{ id: "held" }, { id: "moved" }],
  });
  expect((await made.json("list")).specs).toHaveLength(5);
});
