import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { init } from "../../../src/index.js";
import { CHECKOUT, gitProject, META, project, TASKS, temporaryFolder, withSpec } from "../../support/project.js";
import { eventually, startBoard, startWatch } from "../../support/viewing.js";

test("the board answers only to its own name, only reads, and serves no file", async () => {
  const made = await withSpec(project({ "secret.txt": "the-secret" }));
  const before = made.contents();
  const board = await startBoard(made);
  expect(board.url).toBe(`http://127.0.0.1:${board.port}/`);
  for (const host of ["example.invalid", `localhost.example.invalid:${board.port}`, "127.0.0.1.example.invalid"])
    for (const path of ["/", "/events"]) expect((await board.ask(path, { headers: { host } })).status).toBe(403);
  expect((await board.ask("/", { headers: { host: "localhost:9000" } })).status).toBe(200);
  expect((await board.ask("/", { method: "POST" })).status).toBe(405);
  for (const path of [
    "/secret.txt",
    `/${META}`,
    "/spec/../secret.txt",
    "/spec/..%2F..%2Fsecret.txt",
    "/spec/%",
    "//",
  ]) {
    const { status, body } = await board.ask(path);
    expect([path, status, body.includes("the-secret")]).toEqual([path, 404, false]);
  }
  const { headers } = await board.ask("/spec/demo");
  expect(headers["content-security-policy"]).toMatch(
    /^default-src 'none'; style-src 'sha256-\S+'; script-src 'sha256-\S+';/,
  );
  expect(await board.stop()).toMatchObject({ code: 0, stderr: "" });
  expect(made.contents()).toEqual(before);
});

test("a busy or impossible port is refused with the way out", async () => {
  const made = project();
  const { port } = await startBoard(made);
  expect(await made.envelope("board", "--port", String(port))).toMatchObject({
    code: 1,
    error: {
      code: "port_busy",
      message: expect.stringContaining(String(port)),
      fix: expect.stringContaining("--port 0"),
    },
  });
  for (const args of [["70000"], ["1.5"], ["0", "--out", "a.html"]])
    expect((await made.envelope("board", "--port", ...args)).code).toBe(2);
});

test("a change to the code alone shows as drift, and the next checkpoint clears it", async () => {
  const made = await withSpec(gitProject({ "a.ts": "one" }));
  await made.checkpoint();
  const board = await startBoard(made);
  await eventually(board.text).toContain("Nothing needs you");
  made.write("a.ts", "two");
  await eventually(board.text).toContain("Drifted a.ts was changed");
  await made.checkpoint();
  await eventually(board.text).toContain("Nothing needs you");
});

test("a claim made in another worktree shows who holds the task", async () => {
  const made = await withSpec(gitProject(), "- [ ] T1 a\n");
  made.commitAll();
  const other = join(temporaryFolder(), "other");
  made.git("worktree", "add", "-q", other);
  const board = await startBoard(made);
  await made.specctl("task", "start", "T1", "--root", other, "--actor", "agent-2");
  await eventually(board.text).toContain("agent-2 holds T1");
});

test("a failed step needs a person until it succeeds", async () => {
  const made = await withSpec(project());
  const board = await startBoard(made);
  const step = (code) => made.run(["run", "--step", "migrate", "--", process.execPath, "-e", `process.exit(${code})`]);
  await step(3);
  await eventually(board.text).toMatch(/Job migrate failed after .* \(exit 3\) specctl jobs demo --step migrate/);
  await step(0);
  await eventually(board.text).toContain("Nothing needs you");
  expect(await board.text("/spec/demo")).toContain("migrate succeeded");
});

test("a job that is killed shows as lost, although no file changes", async () => {
  const made = await withSpec(project());
  const board = await startBoard(made);
  await made.specctl(
    "run",
    "--step",
    "fetch",
    "--detach",
    "--",
    process.execPath,
    "-e",
    "setTimeout(() => {}, 90_000)",
  );
  await eventually(board.text).toContain("running fetch");
  const [{ pid, supervisor_pid }] = (await made.json("jobs")).jobs;
  for (const id of [supervisor_pid, pid]) process.kill(id, "SIGKILL");
  await eventually(board.text).toContain("Job fetch is lost");
});

test("a spec's page has its handoff, proof, dependencies, timeline and documents", async () => {
  const made = project();
  await made.specctl("init", "図書", "--title", "図書の返却");
  made.write("specs/active/図書/tasks.md", "### Batch B1\n- [ ] T1 Encode\n- [ ] T2 Stream\n  - blocked_by: T1\n");
  made.write("specs/active/図書/design.md", Buffer.from("\ufeff# Café design\r\n", "utf16le"));
  await made.specctl("task", "done", "T1", "--verify", "exit 0");
  await made.checkpoint("--decision", "Keep cents whole");
  const text = await (await startBoard(made)).text(`/spec/${encodeURIComponent("図書")}`);
  for (const part of [
    "図書の返却",
    "Start with Add the retry test",
    "Decisions Keep cents whole",
    "Batch B1 1/2",
    "T1 Encode passed exit 0 verified",
    "T2 Stream after T1",
    "1 of 2 tasks done",
    "checkpoint: done",
    "Café design",
  ])
    expect(text).toContain(part);
  // As UTF-8 looks when it is read as Latin-1.
  expect(text).not.toMatch(/[Ââ]/);
});

test.each(["board", "watch"])("in %s, one save re-reads one spec", async (command) => {
  const made = await withSpec(gitProject());
  for (let index = 0; index < 10; index++) await init(made.workspace(), { id: `other-${index}`, title: "Other" });
  const log = join(temporaryFolder(), "opens");
  const options = { env: { OPENS_LOG: log }, nodeArgs: ["--require", join(CHECKOUT, "test/support/log-opens.cjs")] };
  const running = await (command === "board" ? startBoard : startWatch)(made, options);
  const specsRead = () => readFileSync(log, "utf8").match(/[^/\\]+(?=[/\\]meta\.json$)/gm);
  expect(specsRead()).toHaveLength(11);
  made.write(TASKS, "- [x] T1 a\n- [ ] T1 b\n");
  if (command === "board") await eventually(running.text).toContain("1/2");
  else await running.heard({ event: "finding" });
  expect(new Set(specsRead().slice(11))).toEqual(new Set(["demo"]));
});
