import { appendFileSync, existsSync, renameSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { gitProject, HANDOFF, JOURNAL, META, project, SPEC, TASKS, withSpec } from "../../support/project.js";
import {
  PYTHON_HISTORY,
  PYTHON_META,
  pythonEntry,
  pythonFiles,
  pythonHandoff,
  pythonProject,
} from "../../support/python.js";

const nextActions = async (repo) =>
  (await repo.json("log", "demo")).events
    .filter(({ event }) => event === "checkpoint")
    .map((event) => event.next_action);
const errors = async (repo) =>
  (await repo.envelope("validate", "demo")).data.findings.filter(({ severity }) => severity === "error");

describe("damage", () => {
  test.each([
    ["a missing meta.json", (repo) => repo.remove(META)],
    ["a truncated meta.json", (repo) => repo.write(META, repo.read(META).slice(0, 90))],
    ["a meta.json with a wrong value", (repo) => repo.edit(META, '"blocked"', "7")],
    ["a missing handoff.md", (repo) => repo.remove(HANDOFF)],
    ["a binary handoff.md", (repo) => repo.write(HANDOFF, Buffer.alloc(101))],
    ["a handoff.md cut in mid-sentence", (repo) => repo.write(HANDOFF, repo.read(HANDOFF).split(" the retry")[0])],
    ["both missing", (repo) => [repo.remove(META), repo.remove(HANDOFF)]],
    ["a bad line in the journal", (repo) => repo.edit(JOURNAL, "\n", "\nnot json\n")],
    ["a missing journal", (repo) => repo.remove(JOURNAL)],
  ])("%s is mended to the same state", async (_, damage) => {
    const repo = await withSpec(project(), "- [ ] T1 a\n- [ ] T2 b\n");
    await repo.checkpoint("--task", "T1");
    await repo.checkpoint("--type", "blocked", "--blocker", "No key");
    const { updated_at, phases, ...before } = await repo.json("status");
    damage(repo);
    const damaged = repo.contents();

    expect((await repo.json("repair", "--dry-run")).actions).not.toEqual([]);
    expect(repo.contents()).toEqual(damaged);
    const { actions } = await repo.json("repair");
    for (const { file, copy } of actions) expect(copy && repo.bytes(copy).toString("latin1")).toBe(damaged[file]);
    expect(await repo.json("status")).toMatchObject(before);
    expect((await repo.json("validate", "--strict")).findings).toEqual([]);
    expect(await repo.specctl("repair")).toContain("Nothing to repair");
  });

  test("keys that people added survive a corrupt meta.json", async () => {
    const repo = await withSpec(project());
    repo.edit(META, '"title"', '"team": "billing",,\n  "title"');
    await repo.specctl("repair");
    expect(JSON.parse(repo.read(META))).toMatchObject({ team: "billing", title: "Demo" });
  });

  test.each([
    ["", "", "draft", "requirements"],
    ["Use a queue.", "", "draft", "design"],
    ["", "- [x] T1 a\n- [ ] T2 b\n", "in_progress", "execution"],
    ["", "- [x] T1 a\n", "review", "review"],
  ])("with no journal, design %j and tasks %j give %s in %s", async (design, tasks, status, phase) => {
    const repo = await withSpec(project(), tasks);
    appendFileSync(repo.path(`${SPEC}/design.md`), `\n${design}\n`);
    for (const name of [META, JOURNAL, HANDOFF]) repo.remove(name);
    expect(await repo.specctl("repair")).toContain("inferred");
    expect(await repo.json("status")).toMatchObject({ status, phase });
    expect(await errors(repo)).toEqual([]);
  });

  test("a Python spec that lost meta.json keeps its history", async () => {
    const repo = pythonProject();
    repo.remove(META);
    await repo.specctl("repair");
    expect(await nextActions(repo)).toHaveLength(8);
    expect(await repo.json("status")).toMatchObject({
      status: "in_progress",
      next_action: "Load shelf 8",
      batch: "B1",
    });
  });

  test("a deleted tasks.md comes back from git, with the ticks made since", async () => {
    const repo = await withSpec(gitProject(), "- [ ] T1 a\n- [ ] T2 b\n");
    repo.commitAll();
    await repo.checkpoint("--task", "T2");
    const before = repo.read(TASKS);
    repo.remove(TASKS);
    await repo.specctl("repair");
    expect(repo.read(TASKS)).toBe(before);
  });
});

/** Runs `ours` on main and then `theirs` on a branch, and merges with plain git. */
async function merged(repo, ours, theirs) {
  repo.commitAll("Base");
  repo.git("branch", "side");
  await ours();
  repo.commitAll("Ours");
  repo.git("switch", "-q", "side");
  await theirs();
  repo.commitAll("Theirs");
  repo.git("switch", "-q", "main");
  expect(() => repo.git("merge", "side")).toThrow();
}

const addNote = (repo, text) => repo.edit(HANDOFF, /- None\n\n## Decisions/, `- ${text}\n\n## Decisions`);

describe("merges", () => {
  test.each(["merge", "diff3"])(
    "both sides' checkpoints, ticks, tasks and notes are kept, in conflict style %s",
    async (style) => {
      const repo = await withSpec(gitProject(), "- [ ] T1 a\n- [ ] T2 b\n- [ ] T3 c\n");
      repo.git("config", "merge.conflictStyle", style);
      const work = (side, task, rounds) => async () => {
        for (let round = 1; round <= rounds; round++)
          await repo.checkpoint("--next", `${side} ${round}`, "--task", task, "--decision", `${side} choice`);
        addNote(repo, `${side} note`);
        appendFileSync(repo.path(`${SPEC}/notes.md`), `${side} finding\n`);
        appendFileSync(repo.path(TASKS), `- [ ] ${side} idea\n`);
      };
      await merged(repo, work("Our", "T1", 3), work("Their", "T2", 1));
      await repo.specctl("repair");

      expect(Object.values(repo.contents(SPEC)).join()).not.toMatch(/<<<<|>>>>|\|\|\|\|/);
      expect(await nextActions(repo)).toEqual(["Our 1", "Our 2", "Our 3", "Their 1"]);
      expect((await repo.json("status")).next_action).toBe("Their 1");
      expect(repo.read(TASKS)).toContain("- [x] T1 a\n- [x] T2 b\n- [ ] T3 c\n- [ ] Our idea\n- [ ] Their idea\n");
      expect(repo.read(HANDOFF)).toMatch(/- Our note\n+- Their note\n[\s\S]*Our choice[\s\S]*Their choice/);
      expect(repo.read(`${SPEC}/notes.md`)).toContain("Our finding\nTheir finding\n");
      expect((await repo.json("validate", "--strict")).findings).toEqual([]);
    },
  );

  test("taking one side's files loses nothing: the next write folds the other in", async () => {
    const repo = await withSpec(gitProject(), "- [ ] T1 a\n- [ ] T2 b\n");
    await merged(
      repo,
      () => repo.checkpoint("--task", "T1"),
      () => repo.checkpoint("--task", "T2", "--next", "Theirs"),
    );
    repo.git("checkout", "--ours", META, HANDOFF, TASKS);
    expect(await repo.json("status")).toMatchObject({ next_action: "Theirs", tasks: { done: 2 } });
    await repo.specctl("note", "Merged");
    expect(repo.read(TASKS)).toContain("- [x] T1 a\n- [x] T2 b\n");
  });

  test.each([
    [`${SPEC}/design.md`, "Use a queue."],
    [TASKS, "Write it"],
    [HANDOFF, "Mind the step"],
    [HANDOFF, "Add the retry test"],
  ])("text that both sides rewrote in %s (%s) is named and left to people", async (file, text) => {
    const repo = await withSpec(gitProject(), "- [ ] T1 Write it\n");
    await repo.checkpoint();
    repo.write(`${SPEC}/design.md`, "# Design\nUse a queue.\n");
    addNote(repo, "Mind the step");
    const rewrite = (side) => async () => {
      await repo.specctl("note", `${side} decided`);
      repo.edit(file, text, `${side} wording`);
    };
    await merged(repo, rewrite("Our"), rewrite("Their"));

    const { code, data } = await repo.envelope("repair");
    expect([code, data.conflicts.map((conflict) => conflict.file)]).toEqual([1, [file]]);
    expect(
      repo
        .read(file)
        .split("\n")
        .slice(data.conflicts[0].line - 1)
        .join("\n"),
    ).toMatch(/^<{7} .*\n.*Our wording\n={7}\n.*Their wording\n>{7}/);
    repo.write(file, repo.read(file).replace(/<{7}[\s\S]*={7}\n|>{7}.*\n/g, ""));
    expect(await errors(repo)).toEqual([]);
    expect((await repo.json("resume")).brief).toMatch(/Their decided .*\n- Our decided/);
  });

  test.each([
    ["before", 0],
    ["after", 0],
    ["before", 6],
    ["after", 6],
  ])(
    "a spec archived %s it was continued elsewhere, with %i more checkpoints, is active again",
    async (order, more) => {
      const repo = await withSpec(gitProject(), "- [ ] T1 a\n- [ ] T2 b\n");
      const close = async () => {
        for (let round = 0; round <= more; round++) await repo.checkpoint("--task", "T1", "--next", `Close ${round}`);
        await repo.specctl("archive", "demo", "--force", "--reason", "Enough");
      };
      const goOn = () => repo.checkpoint("--task", "T2", "--next", "Go further");
      await merged(repo, ...(order === "before" ? [close, goOn] : [goOn, close]));
      await repo.specctl("repair", "demo");

      expect(existsSync(repo.path("specs/archive/demo"))).toBe(false);
      expect(await repo.json("status", "demo")).toMatchObject({
        location: "active",
        status: "in_progress",
        tasks: { done: 2 },
      });
      expect(await nextActions(repo)).toHaveLength(more + 2);
      expect((await repo.json("validate", "demo", "--strict")).findings).toEqual([]);
    },
  );

  test("two branches that both migrate a Python spec agree on its history", async () => {
    const repo = gitProject(pythonFiles());
    await merged(
      repo,
      () => repo.checkpoint("--next", "Ours"),
      () => repo.checkpoint("--next", "Theirs"),
    );
    await repo.specctl("repair");
    expect((await nextActions(repo)).slice(7)).toEqual(["Load shelf 8", "Ours", "Theirs"]);
  });

  test("two branches that both used the Python tool keep both histories", async () => {
    const repo = gitProject(pythonFiles());
    const pythonCheckpoint = (at, next) => () => {
      repo.write(HANDOFF, pythonHandoff({ next, history: PYTHON_HISTORY + pythonEntry(at, "done", next) }));
      repo.write(
        META,
        JSON.stringify({ ...PYTHON_META, next_action: next, last_checkpoint_at: at, updated_at: at }, null, 2),
      );
    };
    await merged(
      repo,
      pythonCheckpoint("2026-03-02T09:00:00Z", "Ours"),
      pythonCheckpoint("2026-03-03T09:00:00Z", "Theirs"),
    );
    await repo.specctl("repair");
    expect((await nextActions(repo)).slice(7)).toEqual(["Load shelf 8", "Ours", "Theirs"]);
    expect(await repo.json("status")).toMatchObject({ next_action: "Theirs", title: "Fire the kiln" });
  });
});

describe("doctor --fix", () => {
  test("it adds what is missing, clears leftovers, and finishes a move", async () => {
    const repo = await withSpec(project());
    repo.remove("steering/tech.md");
    repo.write(`${SPEC}/.tasks.md.specctl-tmp`, "half");
    repo.write("specs/.local/staging/gone/meta.json", "half");
    renameSync(repo.path(SPEC), repo.path("specs/archive/demo"));
    const troubles = async () =>
      (await repo.json("doctor")).checks.filter(({ level }) => level !== "ok").map(({ code }) => code);
    expect(await troubles()).toEqual(["missing_parts", "leftover", "leftover", "unfinished_write"]);
    await repo.specctl("doctor", "--fix");
    expect(await troubles()).toEqual([]);
    expect(JSON.parse(repo.read("specs/archive/demo/meta.json")).status).toBe("archived");
  });

  test("it moves a spec that the Python tool marked archived but left in place", async () => {
    const repo = pythonProject({ status: "archived", phase: "done" });
    await repo.specctl("doctor", "--fix");
    expect(await repo.json("status", "demo")).toMatchObject({ location: "archive", status: "archived" });
  });
});

describe("what people did before a merge stays done", () => {
  const elsewhere = (repo) => () => repo.specctl("note", "Meanwhile");

  test("lines that they deleted, and a box that they cleared, do not come back", async () => {
    const repo = await withSpec(gitProject(), "- [ ] T1 a\n- [ ] T2 b\n- [ ] T3 c\n");
    const before = repo.read(TASKS);
    const undo = async () => {
      await repo.specctl("task", "drop", "T1", "--reason", "Not needed");
      await repo.specctl("dep", "add", "T3", "T2");
      await repo.checkpoint("--task", "T2");
      repo.write(TASKS, before);
    };
    await merged(repo, undo, elsewhere(repo));
    await repo.specctl("repair");
    expect(repo.read(TASKS)).toBe(before);
  });

  test.each([[[]], [[META, HANDOFF]]])(
    "a tick does not pass to another branch's task of the same id, taking ours of %j",
    async (ours) => {
      const repo = await withSpec(gitProject(), "- [ ] T1 a\n");
      const finish = async () => {
        await repo.specctl("task", "add", "Theirs");
        await repo.checkpoint("--task", "T2");
      };
      await merged(repo, () => repo.specctl("task", "add", "Ours"), finish);
      repo.edit(TASKS, /<{7}[\s\S]*/, "- [ ] T2 Ours\n- [x] T3 Theirs\n");
      if (ours.length > 0) repo.git("checkout", "--ours", ...ours);
      await repo.specctl("repair");
      expect(repo.read(TASKS)).toContain("- [ ] T2 Ours\n- [x] T3 Theirs\n");
    },
  );

  test("with their side's files taken, only our side's events are replayed", async () => {
    const repo = await withSpec(gitProject(), "- [ ] T1 a\n- [ ] T2 b\n");
    const undo = async () => {
      await repo.checkpoint("--task", "T2");
      repo.edit(TASKS, "[x] T2", "[ ] T2");
    };
    await merged(repo, () => repo.checkpoint("--task", "T1"), undo);
    repo.git("checkout", "--theirs", META, HANDOFF);
    repo.git("checkout", "side", "--", TASKS);
    await repo.specctl("repair");
    expect(repo.read(TASKS)).toContain("- [x] T1 a\n- [ ] T2 b\n");
  });

  test("a blocker that they cleared, and a title that they changed, stay so", async () => {
    const repo = await withSpec(gitProject());
    const edit = async () => {
      await repo.checkpoint("--type", "blocked", "--blocker", "No key");
      repo.edit(HANDOFF, "Blockers\n\n- No key", "Blockers\n\n- None");
      repo.edit(META, '"Demo"', '"Renamed"');
    };
    await merged(repo, edit, elsewhere(repo));
    await repo.specctl("repair");
    expect(await repo.json("status")).toMatchObject({ title: "Renamed", blockers: [] });
  });
});

test("a control character in the notes is no damage", async () => {
  const repo = await withSpec(project());
  addNote(repo, "\u001b[31mred");
  expect(await repo.specctl("repair")).toContain("Nothing to repair");
});

test("an earlier handoff that an editor put back is noticed, and a bare repair means the broken spec", async () => {
  const repo = await withSpec(project());
  const earlier = repo.read(HANDOFF);
  await repo.checkpoint();
  repo.write(HANDOFF, earlier);
  expect((await repo.json("validate")).findings.map(({ rule }) => rule)).toContain("handoff_behind");
  await repo.specctl("repair");
  expect(repo.read(HANDOFF)).toContain("Action\n\n- Add the retry test");
  await repo.specctl("init", "other", "--title", "Other");
  repo.remove(META);
  expect((await repo.json("repair")).id).toBe("demo");
});

test("two Python specs that only share an id are never joined", async () => {
  const repo = project({
    ...pythonFiles(),
    ...pythonFiles({ created_at: "2025-01-01T00:00:00Z" }, "specs/archive/demo"),
  });
  repo.remove(`${SPEC}/notes.md`);
  const archived = repo.contents("specs/archive");
  await repo.specctl("repair", "demo");
  expect([repo.contents("specs/archive"), (await repo.json("status", "demo")).location]).toEqual([archived, "active"]);
});
