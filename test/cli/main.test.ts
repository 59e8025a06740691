import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import Ajv from "ajv";
import { expect, test } from "vitest";
import { widthOf } from "../../src/base/text/width.js";
import { Terminal } from "../../src/cli/kit/terminal.js";
import { COMMANDS } from "../../src/cli/registry.js";
import { CHECKOUT, ENV, PROGRAM, project, withSpec } from "../support/project.js";

test.each([...COMMANDS.keys()].filter((name) => !name.startsWith("__")))(
  "%s has help with an example",
  async (name) => {
    const help = await project().specctl(...name.split(" "), "--help");
    expect(help).toMatch(new RegExp(`^Usage: specctl ${name}[\\s\\S]*--json[\\s\\S]*Examples:\\n.*specctl ${name}`));
  },
);

test.each([
  [[], "no command"],
  [["stauts"], "Did you mean status?"],
  [["task"], "needs one of list, next"],
  [["task", "finish"], "unknown command 'finish'"],
  [["status", "--colour"], "unknown option '--colour'"],
  [["status", "a", "b"], "too many arguments"],
  [["init", "a"], "--title is missing"],
  [["task", "done"], "<task> is missing"],
  [["log", "--limit", "few"], "Give a number"],
  [["note", "x", "--as"], "argument missing"],
])("%j is wrong usage, in text and as one JSON document", async (args, message) => {
  const repo = project();
  expect(await repo.run(args)).toMatchObject({ code: 2, stdout: "", stderr: expect.stringContaining(message) });
  expect(await repo.envelope(...args)).toMatchObject({
    code: 2,
    ok: false,
    error: { code: "usage" },
    data: {},
    warnings: [],
  });
});

test("the JSON output fits its schema", async () => {
  const schemas = readdirSync(`${CHECKOUT}/schemas`).map((name) =>
    JSON.parse(readFileSync(`${CHECKOUT}/schemas/${name}`, "utf8")),
  );
  const ajv = new Ajv({ schemas, allowUnionTypes: true });
  const repo = await withSpec(project(), "- [x] T1 a\n- [ ] T1 b\n");
  await repo.checkpoint();
  const parts = [
    ["status", "output.schema.json#/definitions/summary", (data) => data],
    ["task list", "output.schema.json#/definitions/task", (data) => data.tasks[0]],
    ["validate --strict", "output.schema.json#/definitions/finding", (data) => data.findings[0]],
    ["resume", "output.schema.json#/definitions/resumeFinding", (data) => data.findings[0]],
    ["log", "event.schema.json", (data) => data.events.at(-1)],
  ];
  for (const [args, schema, pick] of parts) {
    const envelope = await repo.envelope(...args.split(" "));
    expect(
      ajv.validate("output.schema.json", envelope) && ajv.validate(schema, pick(envelope.data)),
      ajv.errorsText(),
    ).toBe(true);
  }
});

test("a large document reaches a slow pipe whole, and a closed pipe ends it quietly", async () => {
  const repo = await withSpec(project(), Array.from({ length: 2000 }, (_, index) => `- [ ] T${index} work\n`).join(""));
  const piped = (reader) =>
    execFileSync(
      "sh",
      [
        "-c",
        `{ "$0" "$1" task list --json 2>&3; echo "exit $?" >&3; } 3>report | ${reader}`,
        process.execPath,
        PROGRAM,
      ],
      { cwd: repo.root, env: ENV, encoding: "utf8" },
    );
  expect(JSON.parse(piped("(sleep 1; cat)")).data.tasks).toHaveLength(2000);
  expect(piped("head -c 5")).toBe('{"ok"');
  expect(repo.read("report")).toBe("exit 0\n");
});

test("the actor is the flag, else the variable, and never a login name", async () => {
  const repo = await withSpec(project());
  await repo.run(["note", "a"], { env: { SPECCTL_ACTOR: "from-env" } });
  await repo.run(["--actor", "from-flag", "note", "b"], { env: { SPECCTL_ACTOR: "from-env" } });
  expect((await repo.json("log")).events.map(({ actor }) => actor)).toEqual(["specctl", "from-env", "from-flag"]);
});

test("tables align wide characters, and fit a terminal", () => {
  const rows = [
    ["図書の返却", "|", "a long last column ".repeat(9)],
    ["e\u0301😀", { text: "|", style: "red" }, "b"],
  ];
  const draw = (output, env = {}) => new Terminal(output, env, new Date()).table(rows);
  expect(draw({ isTerminal: false }).map((line) => widthOf(line.split("|")[0]))).toEqual([12, 12]);
  expect(draw({ isTerminal: false }).join()).not.toMatch(/…|\[31m/);
  expect(draw({ isTerminal: true, columns: 40 })[1]).toContain("\u001b[31m|");
  expect(draw({ isTerminal: true, columns: 40 }, { NO_COLOR: "1" }).map(widthOf)).toEqual([40, 16]);
});

test("the built program reads characters outside ASCII as the source does", async () => {
  const repo = await withSpec(project(), "- [x] T1 a\n- [x] T2 b\n- [ ] T3 – c (depends on T1–T2)\n");
  expect((await repo.json("task", "next")).task).toMatchObject({
    text: "c (depends on T1–T2)",
    blocked_by: ["T1", "T2"],
  });
});

test("watch ends once its reader has gone", async () => {
  const repo = await withSpec(project());
  const { child, output, ended } = repo.start(["watch"]);
  await expect.poll(() => output.stdout, { timeout: 60_000 }).toContain("Watching");
  child.stdout.destroy();
  await repo.checkpoint();
  expect((await ended).code).toBe(0);
});
