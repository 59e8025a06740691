import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { GLOBAL_FLAGS } from "../../src/cli/kit/define-command.js";
import { COMMANDS } from "../../src/cli/registry.js";
import * as library from "../../src/index.js";
import { TOOLS } from "../../src/mcp/tools.js";
import { gitProject, JOURNAL, withSpec } from "../support/project.js";
import answers from "./format-1.json";
import snapshots from "./format-1-snapshots.json";
import surface from "./surface.json";
import { WORK_TREES } from "./work-trees.js";

async function currentSurface() {
  const commands = await Promise.all(
    [...COMMANDS].filter(([name]) => !name.startsWith("__")).map(async ([name, load]) => [name, await load()]),
  );
  const spellings = ({ flag, choices }) => choices?.map((choice) => `${flag.split(" ")[0]} ${choice}`) ?? [flag];
  return {
    commands: commands.map(([, { usage }]) => usage),
    flags: [
      ...GLOBAL_FLAGS.map(({ flag }) => flag),
      ...commands.flatMap(([name, { flags = [] }]) => flags.flatMap(spellings).map((flag) => `${name} ${flag}`)),
    ],
    tools: Object.entries(TOOLS).flatMap(([name, tool]) => [
      name,
      ...Object.keys(tool.arguments ?? {}).map((argument) => `${name} ${argument}`),
    ]),
    exports: Object.keys(library),
  };
}

test.each(Object.keys(surface))("the released %s are all there, and new ones are listed", async (part) => {
  expect((await currentSurface())[part].toSorted()).toEqual(surface[part].toSorted());
});

function storedWorkspace() {
  const repo = gitProject();
  cpSync(join(import.meta.dirname, "workspace"), repo.root, { recursive: true });
  return repo;
}

test.each(Object.entries(answers))(
  "on a workspace of format 1, %s gives every field that it gave",
  async (args, data) => {
    expect(await storedWorkspace().json(...args.split(" "))).toMatchObject(data);
  },
);

test("a workspace of format 1 takes a write, and keeps its history and its people's text", async () => {
  const repo = storedWorkspace();
  const journal = repo.read("specs/active/export/journal.jsonl");
  await repo.checkpoint("export");
  expect(repo.read("specs/active/export/journal.jsonl").startsWith(journal)).toBe(true);
  expect(repo.read("specs/active/export/handoff.md")).toContain("- The ledger closes on the third.\n");
  expect((await repo.json("validate", "--all", "--strict")).findings).toEqual([]);
});

test.each(Object.keys(snapshots))(
  "a checkpoint of format 1 with %s stays fresh, until a file changes",
  async (name) => {
    const repo = await withSpec(WORK_TREES[name]());
    await repo.checkpoint();
    const line = repo.read(JOURNAL).trimEnd().split("\n").at(-1);
    const event = JSON.parse(line);
    repo.edit(JOURNAL, line, JSON.stringify({ ...event, snapshot: { ...event.snapshot, ...snapshots[name] } }));
    const { verdict, findings } = await repo.json("resume");
    // What format 1 did not look at can only be named.
    expect([verdict, ...findings.map(({ code }) => code)]).toEqual(
      /edit/.test(name) ? ["fresh", "not_compared"] : ["fresh"],
    );
    repo.write("new.ts", "new\n");
    expect((await repo.json("resume")).findings.flatMap(({ path }) => path ?? [])).toEqual(["new.ts"]);
  },
);
