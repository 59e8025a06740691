import { existsSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { readLiteral } from "../../../src/base/markdown/escape.js";
import { gitProject, HANDOFF, JOURNAL, META, PROGRAM, project, SPEC, TASKS, withSpec } from "../../support/project.js";
import { GITHUB_TOKEN } from "../../support/secrets.js";

const TWO = "- [ ] T1 Write a\n  - verify: `grep -q good a`\n- [ ] T2 Write b\n  - verify: `grep -q good b`\n";

async function proven(tasks = TWO, files = {}) {
  const repo = await withSpec(gitProject({ a: "good", b: "good", ".gitignore": "count\nstarted\n", ...files }), tasks);
  for (const { id } of (await repo.json("task", "list")).tasks) await repo.specctl("task", "done", id);
  return repo;
}
const proofs = async (repo) => (await repo.json("task", "list")).tasks.map(({ proof }) => proof);
const results = ({ data }) => data.results.map(({ task, result }) => `${task} ${result}`);
const codes = ({ warnings }) => warnings.map(({ code }) => code);
const doubts = async (repo) =>
  (await repo.json("task", "list")).tasks.map((task) => task.doubts.map(({ code }) => code));

describe("verify", () => {
  test("a broken task keeps its tick, leads every face, and holds back completion until it passes", async () => {
    const repo = await proven();
    repo.write("a", "bad");
    const failed = await repo.envelope("verify");
    expect([failed.code, failed.error.code, results(failed)]).toEqual([1, "regressed", ["T1 regressed", "T2 passed"]]);
    expect(repo.read(TASKS)).toContain("- [x] T1");
    expect(await proofs(repo)).toEqual(["regressed", "verified"]);
    expect((await repo.json("status")).start_with).toMatchObject({ kind: "fix", task: "T1" });
    expect(repo.read(HANDOFF)).toMatch(/Next Exact Action\n\n- Mend T1 .*grep -q good a/);
    await repo.specctl("board", "--out", "board.html");
    expect(repo.read("board.html")).toContain(">Regressed<");
    expect((await repo.envelope("set-status", "--status", "completed")).error.message).toContain("regressed (T1)");
    expect((await repo.envelope("finish")).code).toBe(1);

    repo.write("a", "good");
    expect(results(await repo.envelope("verify", "--task", "T1"))).toEqual(["T1 passed"]);
    expect(await proofs(repo)).toEqual(["verified", "verified"]);
  });

  test("200 tasks that share one command run it once", async () => {
    const tasks = Array.from({ length: 200 }, (_, n) => `- [x] T${n} Part ${n}\n  - verify: \`echo ran >> count\`\n`);
    const repo = await withSpec(gitProject(), tasks.join(""));
    const { results } = await repo.json("verify");
    expect([repo.read("count"), results.length]).toEqual(["ran\n", 200]);
    expect(new Set(await proofs(repo))).toEqual(new Set(["verified"]));
  });

  test("--all shares commands between specs, and --dry-run records nothing", async () => {
    const repo = await proven("- [ ] T1 Write a\n  - verify: `echo ran >> count; grep -q good a`\n");
    await repo.specctl("init", "other", "--title", "Other");
    repo.write("specs/active/other/tasks.md", repo.read(TASKS));
    repo.write("a", "bad");
    repo.write("count", "");
    const before = repo.contents("specs");
    const answer = await repo.envelope("verify", "--all", "--dry-run");
    expect(answer.data.results.map(({ spec, result }) => `${spec} ${result}`)).toEqual([
      "demo regressed",
      "other regressed",
    ]);
    expect([answer.code, repo.read("count"), repo.contents("specs")]).toEqual([1, "ran\n", before]);
  });

  test.each([
    ["hangs", "sleep 60"],
    ["lacks its program", "no-such-program-here"],
    ["lacks its program in a pipe", null],
    ["is killed", "kill -9 $$"],
  ])("a proof that %s is not run, and leaves the spec as it was", async (_, script) => {
    const settings = { "specctl.json": '{"verify_timeout_seconds":1}', "check.sh": "true" };
    const command = script ? ". ./check.sh" : "test -f check.sh || no-such-program-here | grep -q x";
    const repo = await proven(`${TWO}- [ ] T3 Check\n  - verify: \`${command}\`\n`, settings);
    if (script) repo.write("check.sh", script);
    else repo.remove("check.sh");
    const before = repo.contents(SPEC);
    for (const verb of ["verify", "finish"]) {
      const answer = await repo.envelope(verb);
      expect([answer.code, results(answer)]).toEqual([1, ["T1 passed", "T2 passed", "T3 not_run"]]);
    }
    expect((await repo.envelope("task", "done", "T3")).code).toBe(1);
    expect(repo.contents(SPEC)).toEqual(before);
  });

  test("an interrupt leaves the spec as it was, also after a failure", async () => {
    const repo = await proven(`${TWO}- [ ] T3 Check\n  - verify: \`sh check.sh\`\n`, { "check.sh": "true" });
    repo.write("a", "bad");
    repo.write("check.sh", "touch started; sleep 60");
    const before = repo.contents(SPEC);
    const { child, ended } = repo.start(["verify"]);
    await expect.poll(() => existsSync(repo.path("started")), { timeout: 20_000 }).toBe(true);
    child.kill("SIGINT");
    expect((await ended).code).not.toBe(0);
    expect(repo.contents(SPEC)).toEqual(before);
  });

  test("a command that was given once is run again, in whichever checkout", async () => {
    const repo = await withSpec(gitProject({ a: "good" }), "- [ ] T1 Write a\n- [ ] T2 Ask\n");
    await repo.specctl("task", "done", "T1", "--verify", `cd / && grep -q good ${repo.root}/a`);
    await repo.specctl("task", "done", "T2", "--evidence", "Asked");
    expect(repo.read(JOURNAL)).not.toContain(repo.root);
    repo.commitAll();
    const clone = project();
    clone.git("clone", "-q", repo.root, ".");
    expect(await clone.json("verify")).toMatchObject({
      results: [{ result: "passed" }],
      without_command: [{ task: "T2" }],
    });
    clone.write("a", "bad");
    expect(results(await clone.envelope("verify"))).toEqual(["T1 regressed"]);
  });

  test("a task that is edited while its proof runs is not verified by that run", async () => {
    const repo = await withSpec(
      gitProject({ "edit.sh": `sed -i s/edit.sh/other.sh/ ${TASKS}` }),
      "- [x] T1 A\n  - verify: `sh edit.sh`\n",
    );
    expect(results(await repo.envelope("finish"))).toEqual(["T1 not_run"]);
    expect(await proofs(repo)).toEqual(["unverified"]);
  });

  test("prints each command before it runs", async () => {
    const repo = await withSpec(
      gitProject(),
      "- [ ] T1 A\n  - verify: `kill -9 $PPID`\n- [x] T2 B\n  - verify: `kill -9 $PPID`\n",
    );
    for (const words of ["verify", "finish", "task done T1", "checkpoint --type done --task T1 --next Write-more"])
      expect(await repo.run(words.split(" "))).toMatchObject({ signal: "SIGKILL", stderr: "verify: kill -9 $PPID\n" });
  });

  test("control characters in tasks and output reach no terminal", async () => {
    const repo = await withSpec(
      gitProject(),
      "- [x] T1 A\x1b[2J\n  - verify: `printf 'x\\a\\rY\x1b'; false`\n- [ ] T2 B\x07\x9b\n\nGATE: C\x1b[2J\n",
    );
    for (const words of [
      "verify",
      "finish",
      "task list",
      "task list --json",
      "task next",
      "resume",
      "status",
      "list",
      "log",
      "task done T1",
    ]) {
      const { stdout, stderr } = await repo.run(words.split(" "));
      expect(stdout + stderr, words).toMatch(/^[\P{Cc}\n]+$/u);
    }
  });

  test("a pass that began before a regression was found does not end it", async () => {
    const repo = await proven("- [ ] T1 A\n  - verify: `sh check.sh`\n", { "check.sh": "true" });
    repo.write(
      "check.sh",
      `echo false > next.sh; mv next.sh check.sh; "${process.execPath}" "${PROGRAM}" verify; true`,
    );
    expect(results(await repo.envelope("verify"))).toEqual(["T1 not_run"]);
    expect(await proofs(repo)).toEqual(["regressed"]);
  });

  test("an open task is refused", async () => {
    const repo = await withSpec(gitProject(), TWO);
    expect((await repo.envelope("verify", "--task", "T1")).error).toMatchObject({
      code: "task_open",
      fix: "specctl task done demo T1",
    });
  });

  test("the journal keeps the end of a failing output, and one line of a passing one", async () => {
    const repo = await proven("- [ ] T1 A\n  - verify: `seq 5000; grep -q good a`\n");
    repo.write("a", "bad");
    await repo.envelope("verify");
    const [passed, failed] = (await repo.json("log")).events.flatMap(({ runs = [] }) => runs);
    expect([passed.output, failed.output.slice(-9), failed.output.length]).toEqual(["5000", "4999\n5000", 2000]);
  });
});

describe("finish", () => {
  test("takes a spec from its last task to the archive, or with --keep to completed", async () => {
    const repo = await proven();
    expect(await repo.json("finish", "--keep")).toMatchObject({ status: "completed", location: "active" });
    const answer = await repo.envelope("finish");
    expect([answer.data.location, results(answer), answer.warnings]).toEqual([
      "archive",
      ["T1 passed", "T2 passed"],
      [],
    ]);
  });

  test("lists every obstacle at once, each with its command", async () => {
    const repo = await proven();
    repo.write(TASKS, `${repo.read(TASKS)}- [ ] T3 More\n\nGATE: Release\n`);
    await repo.specctl("checkpoint", "--type", "blocked", "--blocker", "No disk", "--next", "Ask for a disk");
    repo.write("b", "bad");
    const { data, error } = await repo.envelope("finish");
    expect(data.obstacles.map(({ fix }) => /specctl \S+/.exec(fix)[0].slice(8))).toEqual([
      "task",
      "verify",
      "checkpoint",
      "gate",
    ]);
    for (const { message, fix } of data.obstacles)
      expect([error.message.includes(message), error.fix.includes(fix)]).toEqual([true, true]);
    expect((await repo.json("finish", "--force", "--reason", "Called off")).location).toBe("archive");
    expect((await repo.json("log", "demo")).events.at(-2)).toMatchObject({ forced: true, reason: "Called off" });
  });
});

describe("set-status completed and archive", () => {
  test("run nothing, and warn where the code has changed since the proofs; --strict refuses", async () => {
    const repo = await proven();
    repo.write("a", "bad");
    for (const words of [
      ["set-status", "--status", "completed"],
      ["archive", "demo"],
    ]) {
      expect((await repo.envelope(...words, "--strict")).error.code).toBe("strict");
      const { stderr, code } = await repo.run(words);
      expect([code, stderr]).toEqual([
        0,
        expect.stringMatching(/^warning: the code has changed since the proofs of T1, T2 ran.*\n$/),
      ]);
    }
  });

  test("don't warn after a commit, or where a shared command has passed since", async () => {
    const repo = await withSpec(
      gitProject(),
      "- [ ] T1 A\n  - verify: `true`\n  - files: a\n- [ ] T2 B\n  - verify: `true`\n",
    );
    await repo.specctl("task", "done", "T1");
    repo.write("a", "new");
    await repo.specctl("task", "done", "T2");
    repo.commitAll();
    expect(await repo.envelope("set-status", "--status", "completed", "--strict")).toMatchObject({
      code: 0,
      warnings: [],
    });
  });

  test("a regression after the completion holds back the archive", async () => {
    const repo = await proven();
    await repo.specctl("finish", "--keep");
    repo.write("a", "bad");
    await repo.envelope("verify");
    expect((await repo.envelope("archive", "demo")).error.message).toContain("regressed");
    expect((await repo.json("status")).start_with.kind).toBe("fix");
  });

  test.each(["completed", "archived"])(
    "a status of %s that was typed into meta.json passes no guard",
    async (status) => {
      const repo = await withSpec(gitProject(), TWO);
      repo.edit(META, /"status": "\w+"/, `"status": "${status}"`);
      expect((await repo.envelope("archive", "demo")).error.message).toContain("2 tasks are open");
    },
  );
});

describe("one rule for proof", () => {
  test.each([
    ["task", "done", "T1"],
    ["checkpoint", "--type", "done", "--task", "T1", "--next", "Write the next part"],
  ])("%s runs a finished task's proof again only once the code has changed", async (...words) => {
    const repo = await proven("- [ ] T1 Write a\n  - verify: `echo ran >> count; grep -q good a`\n");
    await repo.specctl(...words);
    expect(repo.read("count")).toBe("ran\n");
    repo.write("a", "bad");
    expect((await repo.envelope(...words)).error.code).toBe("verify_failed");
    expect(await proofs(repo)).toEqual(["regressed"]);
    repo.write("a", "good");
    await repo.specctl(...words);
    expect(await proofs(repo)).toEqual(["verified"]);
  });

  test("without git, a task's own files tell that it must run again", async () => {
    const repo = await withSpec(project({ a: "good" }), "- [ ] T1 A\n  - verify: `grep -q good a`\n  - files: a\n");
    await repo.specctl("task", "done", "T1");
    repo.write("a", "bad");
    expect((await repo.envelope("task", "done", "T1")).code).toBe(1);
  });

  test("the default runs for a task that was ticked by hand, and evidence is kept", async () => {
    const repo = await withSpec(gitProject({ "specctl.json": '{"verify":["false"]}' }), "- [x] T1 A\n");
    expect((await repo.envelope("task", "done", "T1", "--evidence", "x")).error.code).toBe("verify_failed");
    repo.write("specctl.json", '{"verify":["true"]}');
    await repo.specctl("task", "done", "T1", "--evidence", "x");
    expect((await repo.json("log")).events.at(-1).proof).toMatchObject({ level: "verified", evidence: ["x"] });
    repo.write("specctl.json", '{"verify":["true && true"]}');
    expect(await proofs(repo)).toEqual(["unverified"]);
  });

  test("evidence for a task that was ticked by hand is recorded", async () => {
    const repo = await withSpec(gitProject(), "- [x] T1 A\n");
    expect((await repo.json("task", "done", "T1", "--evidence", "x")).task.proof).toBe("evidenced");
  });

  test("a checkpoint does not tick a dropped task", async () => {
    const repo = await withSpec(gitProject(), "- [ ] T1 A\n  - dropped: No need\n");
    const { error } = await repo.envelope(
      "checkpoint",
      "--type",
      "done",
      "--task",
      "T1",
      "--next",
      "Write the next part",
    );
    expect([error.code, repo.read(TASKS).includes("[x]")]).toEqual(["task_finished", false]);
  });

  test.each([
    ["grep -q 'a.b' f", "grep -q 'a\\.b' f"],
    ["grep -q 'a b' f", "grep -q 'a  b' f"],
    ["grep -q 'a b' f", "grep -q 'a\u00a0b' f"],
    ["test -f f", "test -f _f_"],
  ])("a proof of %s is none of %s", async (from, to) => {
    const repo = await proven(`- [ ] T1 A\n  - verify: \`${from}\`\n`, { f: "a b" });
    repo.edit(TASKS, from, to);
    expect([await proofs(repo), await doubts(repo)]).toEqual([["unverified"], [["proof_not_run"]]]);
    expect(results(await repo.envelope("verify"))).toEqual(["T1 regressed"]);
  });
});

describe("honest labels", () => {
  test.each([
    ["changed", "  - verify: `true`\n", []],
    ["removed", "", ["--evidence", "Seen"]],
  ])("a proof that was %s after it failed is said to be so", async (how, line, flags) => {
    const repo = await withSpec(gitProject(), "- [ ] T1 A\n  - verify: `false`\n- [ ] T2 B\n");
    await repo.envelope("task", "done", "T1");
    await repo.specctl("task", "reset", "T1");
    repo.edit(TASKS, "  - verify: `false`\n", line);
    const said = `its proof was ${how} after it failed: \`false\` failed`;
    const { stdout, stderr } = await repo.run(["task", "done", "T1", ...flags]);
    expect([stdout, stderr]).toEqual([expect.stringContaining("proof changed"), expect.stringContaining(said)]);
    await repo.checkpoint();
    expect(await repo.specctl("resume")).toContain(said);
    expect(await repo.specctl("task", "list")).toContain(said);
  });

  test("a proof that failed and then passed has no such label, and a box ticked over a failure has", async () => {
    const repo = await withSpec(gitProject({ a: "", b: "" }), TWO);
    for (const task of ["T1", "T2"]) await repo.envelope("task", "done", task);
    repo.write("a", "good");
    await repo.specctl("task", "done", "T1");
    repo.edit(TASKS, "[ ] T2", "[x] T2");
    expect(await doubts(repo)).toEqual([[], ["proof_failed"]]);
  });

  test("taking a regressed task's command away does not mend it", async () => {
    const repo = await proven();
    repo.write("a", "bad");
    await repo.envelope("verify");
    repo.edit(TASKS, "  - verify: `grep -q good a`\n", "");
    expect(results(await repo.envelope("finish"))).toEqual(["T1 not_run", "T2 passed"]);
    expect(await proofs(repo)).toEqual(["regressed", "verified"]);
  });

  test.each([
    "\n  - **Verify:** `false`",
    "\n  - **Verify**: npm test",
    "\n  - _Verification:_ run `npm test` and see it pass",
    "\n  verify: false",
    "\n\n  verify: `false`",
    "\n  - files: a\n    verify: `false`",
    "\n- verify: `false`",
    "\n  - verify:\n    ```\n    false\n    ```",
    "\n  - verify: run `a`, then `b`",
    " (verify: `false`)",
    "\n  - verfy: `false`",
    "\n  - verify: `true`\n    - `false`",
    "\n  - verify: `true`\n    `false`",
  ])("%j looks like a proof, so the default does not make the task verified", async (rest) => {
    const repo = await withSpec(gitProject({ "specctl.json": '{"verify":["true"]}' }), `- [ ] T1 A${rest}\n`);
    const answer = await repo.envelope("task", "done", "T1");
    expect([answer.data.task.proof, codes(answer)]).toEqual(["unverified", ["verify_not_command"]]);
    expect((await repo.json("validate")).findings.map(({ rule }) => rule)).toContain("verify_not_command");
  });

  test.each([
    "**Verify:** the page loads",
    "**Verification**: `a.ts` exports it",
    "Verify that `npm test` passes",
    "**Verify:** `true`",
  ])("%j is no unrun proof", async (line) => {
    const repo = await proven(`- [ ] T1 A\n  - ${line}\n`, { "specctl.json": '{"verify":["true"]}' });
    expect([await proofs(repo), await doubts(repo)]).toEqual([["verified"], [[]]]);
  });

  test.each([
    ["a requirement is cited too", "Requirements: 1_", "Requirements: 1, 2_", "", ["requirement_changed"]],
    ["a definition of done is added", "Split", "Split\n  - done_definition: By income", "", ["requirement_changed"]],
    ["the requirements are only renumbered", "Requirements: 1_", "Requirements: 2_", "1. New\n2. Equal shares\n", []],
  ])("where %s after the proof, the doubts are right", async (_, from, to, renumbered, expected) => {
    const repo = await withSpec(gitProject(), "- [ ] T1 Split\n  - verify: `true`\n  - _Requirements: 1_\n");
    repo.write(`${SPEC}/requirements.md`, "## Requirements\n1. Equal shares\n2. Round up\n");
    await repo.specctl("task", "done", "T1");
    repo.edit(TASKS, from, to);
    if (renumbered) repo.write(`${SPEC}/requirements.md`, `## Requirements\n${renumbered}`);
    expect(await doubts(repo)).toEqual([expected]);
  });

  test("a mistyped program, or a further command that fails, is no changed proof; a task that is added again has one", async () => {
    const repo = await withSpec(gitProject(), "- [ ] T1 A\n  - verify: `ture`\n- [ ] T2 Weeks\n  - verify: `false`\n");
    for (const task of ["T1", "T2"]) await repo.envelope("task", "done", task);
    repo.edit(TASKS, "ture", "true");
    await repo.specctl("task", "done", "T1");
    await repo.envelope("task", "done", "T1", "--verify", "false");
    await repo.specctl("task", "drop", "T2", "--reason", "Again");
    await repo.specctl("task", "add", "Weeks", "--verify", "true");
    await repo.specctl("task", "done", "T3");
    expect(await doubts(repo)).toEqual([[], [], ["proof_changed"]]);
  });

  test("a regressed task can't be hidden, nor deleted without a word", async () => {
    const repo = await proven();
    repo.write("b", "bad");
    await repo.envelope("verify");
    repo.edit(TASKS, "- [x] T2", "<!--\n- [x] T2");
    repo.write(TASKS, `${repo.read(TASKS)}-->\n`);
    expect((await repo.envelope("finish")).error.message).toContain("not counted");
    repo.edit(TASKS, /<!--[\s\S]*/, "");
    expect((await repo.envelope("finish")).warnings).toMatchObject([
      { message: expect.stringContaining("T2 Write b (regressed)") },
    ]);
  });

  test("a changed requirement stays marked through checkpoints and verify, until task done", async () => {
    const repo = await withSpec(
      gitProject(),
      "- [ ] T1 Limit (FR-001)\n  - verify: `true`\n- [ ] T2 Log (FR-002)\n  - verify: `true`\n",
    );
    const requirements = `${SPEC}/requirements.md`;
    repo.write(requirements, "# Requirements\n\n- **FR-001**: At most 100 rows\n- **FR-002**: Log each call\n");
    for (const task of ["T1", "T2"]) await repo.specctl("task", "done", task);
    repo.write(requirements, "# Requirements\n\n* __FR-001__: At most 500 rows\n* __FR-002__: Log each\n  call\n");
    await repo.checkpoint();
    await repo.specctl("verify");
    expect(await doubts(repo)).toEqual([["requirement_changed"], []]);
    expect(await repo.specctl("resume")).toContain(
      "T1: what it asks for has changed since its proof: requirement FR-001",
    );
    await repo.specctl("task", "done", "T1");
    expect(await doubts(repo)).toEqual([[], []]);
  });
});

describe("commands and texts stay as they were given", () => {
  test("a command that only looks as if it held a secret runs as given", async () => {
    const repo = await withSpec(gitProject({ "app.env": "DB_PASSWORD=changeme\n" }));
    const command = '! grep -qF "DB_PASSWORD=changeme" app.env';
    expect((await repo.json("task", "add", "x", "--verify", command)).task.verify).toEqual([command]);
    expect((await repo.envelope("task", "done", "T1")).error.code).toBe("verify_failed");
  });

  test.each([`curl -H "Authorization: token ${GITHUB_TOKEN}" x`, "deploy --password x", "deploy --password secret123"])(
    "task add refuses %s",
    async (command) => {
      const repo = await withSpec(gitProject());
      const before = repo.contents(SPEC);
      const { error } = await repo.envelope("task", "add", "x", "--verify", command);
      expect([error.code, error.fix, repo.contents(SPEC)]).toEqual([
        "secret_in_command",
        expect.stringContaining("variable"),
        before,
      ]);
    },
  );

  test.each([0, 1])("--verify runs a secret, exits %i, and stores neither it nor the path", async (exit) => {
    const repo = await withSpec(gitProject(), "- [ ] T1 A\n");
    repo.program("deploy", `#!/bin/sh\necho "$2 $3 $4" | tee count; exit ${exit}`);
    const words = `hunter-two t0ken-of-deploy ${repo.root}`;
    const env = { DEPLOY_TOKEN: "t0ken-of-deploy" };
    expect((await repo.answer(["task", "done", "T1", "--verify", `./deploy --password ${words}`], { env })).code).toBe(
      exit,
    );
    expect(repo.read("count")).toBe(`${words}\n`);
    for (const word of words.split(" ")) expect(Object.values(repo.contents(SPEC)).join()).not.toContain(word);
    repo.remove("count");
    expect(results(await repo.envelope("verify"))).toEqual(exit ? [] : ["T1 not_run"]);
    expect(existsSync(repo.path("count"))).toBe(false);
  });

  test("a secret that was typed into tasks.md runs as written, compares exactly, and can be allowed", async () => {
    const repo = await proven(
      "- [ ] T1 A\n  - verify: `echo --password hunter-two | grep -q hunter-two` <!-- specctl: allow -->\n",
    );
    expect([await proofs(repo), (await repo.json("validate")).findings]).toEqual([["verified"], []]);
    repo.edit(TASKS, "--password hunter-two", "--password hunter-six");
    expect(await proofs(repo)).toEqual(["unverified"]);
  });

  test.each(["<div> tags", "[WIP] parser", "1. First", "\\<b> and &#x2014;", "— aside", "# hash", "`<a> &#x2014;`"])(
    "task add %j reads back as given",
    async (text) => {
      const repo = await withSpec(gitProject());
      const verify = "echo '&#x2014; <b>'";
      await repo.specctl("task", "add", text, "--verify", verify, "--done-definition", text);
      expect((await repo.json("task", "list")).tasks).toMatchObject([
        { text, verify: [verify], done_definition: text },
      ]);
    },
  );

  test("a file in a legacy code page gives back the command that it had to spell out", async () => {
    const repo = await withSpec(gitProject());
    repo.write(TASKS, Buffer.from("- [ ] T1 Caf\xe9\n", "latin1"));
    await repo.specctl("task", "add", "写", "--verify", "echo 写 '&#x2014;'");
    expect((await repo.json("task", "list")).tasks[1]).toMatchObject({ text: "写", verify: ["echo 写 '&#x2014;'"] });
  });

  test("handoff.md shows a next action or a command that differs only in what looks like formatting", async () => {
    const repo = await withSpec(gitProject(), "- [ ] T1 A\n  - verify: `grep -q 'a.b' f`\n");
    await repo.specctl("task", "start", "T1");
    for (const next of ["Fix pkg/init.py", "Fix pkg/__init__.py", "Fix pkg/init.py"]) {
      await repo.specctl("checkpoint", "--type", "done", "--next", next);
      expect(readLiteral(repo.read(HANDOFF))).toMatch(new RegExp(`Next Exact Action\n\n- .*${next}\n`));
    }
    repo.edit(TASKS, "a.b", "a\\.b");
    await repo.specctl("note", "Escape the dot");
    expect(repo.read(HANDOFF)).toContain("Verify: `grep -q 'a\\.b' f`");
  });
});
