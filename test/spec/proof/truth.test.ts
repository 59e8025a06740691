import fc from "fast-check";
import { expect, test } from "vitest";
import * as library from "../../../src/index.js";
import { project, TASKS } from "../../support/project.js";

const specctl = { ...library };

// Each command writes its own exact text to a log when it passes. Some differ only in what looks like formatting.
const KEYS = ["a.b", "a\\.b", "_c_", "c", "d  e", "d e"];
const commandOf = (key) => `grep -qxF '${key}' passing && printf '%s\\n' '${key}' >> passed`;
const WORDS = ["Parse rows", "Upload files", "Sign tokens", "Purge caches", "Parse rows"];

const index = fc.nat(20);
const key = fc.constantFrom(...KEYS);
const step = (kind, fields = {}, weight = 1) => ({
  weight,
  arbitrary: fc.record({ kind: fc.constant(kind), at: index, ...fields }),
});
const steps = fc.array(
  fc.oneof(
    step("done", {}, 5),
    step("given", { key }),
    step("checkpoint", {}, 2),
    step("verify", {}, 2),
    step("finish", {}, 2),
    step("reset"),
    step("toggle", { key }, 2),
    step("default", { key }),
    step("commands", { keys: fc.uniqueArray(key, { maxLength: 2 }) }, 3),
    step("tick", {}, 3),
    step("insert", { words: fc.constantFrom(...WORDS), key }),
    step("replace", { words: fc.constantFrom(...WORDS) }),
    step("remove"),
    step("rotate", {}, 2),
    step("format"),
  ),
  { minLength: 10, maxLength: 22 },
);

/** What a person does to the list, which is then numbered afresh. */
const EDITS = {
  commands: (_, task, { keys }) => Object.assign(task, { keys }),
  tick: (_, task) => Object.assign(task, { mark: task.mark === "x" ? " " : "x" }),
  insert: (tasks, task, { words, key }) => tasks.splice(tasks.indexOf(task), 0, { words, keys: [key], mark: " " }),
  replace: (_, task, { words }) => Object.assign(task, { words }),
  remove: (tasks, task) => tasks.length > 1 && tasks.splice(tasks.indexOf(task), 1),
  rotate: (tasks) => tasks.push(tasks.shift()),
  format: (_, task) => Object.assign(task, { bold: !task.bold }),
};

async function play(script, seen) {
  const repo = project({ passed: "" });
  const passing = new Set(KEYS.filter((each) => each !== "c"));
  const tasks = WORDS.slice(0, 2).map((words, at) => ({ words, keys: [KEYS[2 * at]], mark: " " }));
  let defaults = [];
  // By words and key, what has passed while a task with those words was being proven.
  const earned = new Set();
  const given = new Set();
  const save = () => {
    const lines = tasks.flatMap(({ words, keys, mark, bold }, at) => [
      `- [${mark}] T${at + 1} ${bold ? `**${words}**` : words}`,
      ...keys.map((each) => `  - verify: \`${commandOf(each)}\``),
    ]);
    repo.write(TASKS, `${lines.join("\n")}\n`);
    repo.write("passing", [...passing].join("\n"));
    repo.write("specctl.json", JSON.stringify({ verify: defaults.map(commandOf) }));
  };
  await specctl.init(repo.workspace(), { id: "demo", title: "Demo" });
  save();

  for (const { kind, at, ...fields } of script) {
    const task = tasks[at % tasks.length];
    const id = `T${tasks.indexOf(task) + 1}`;
    const operation = {
      done: ["completeTask", { task: id, evidence: ["Seen"] }],
      given: ["completeTask", { task: id, verify: [commandOf(fields.key)] }],
      checkpoint: ["checkpoint", { type: "done", task: [id], next: "Write the next part" }],
      verify: ["verify", {}],
      finish: ["finish", { keep: true }],
      reset: ["resetTask", { task: id }],
    }[kind];
    if (kind === "toggle" && !passing.delete(fields.key)) passing.add(fields.key);
    if (kind === "default") defaults = [fields.key];
    if (kind === "finish" && at % 3 > 0) for (const each of tasks) each.mark = "x";
    EDITS[kind]?.(tasks, task, fields);
    save();

    repo.write("passed", "");
    const refusal = (error) => (error instanceof specctl.SpecctlError ? null : Promise.reject(error));
    const outcome = operation && (await specctl[operation[0]](repo.workspace(), operation[1]).catch(refusal));
    const passed = repo.read("passed").split("\n").filter(Boolean);
    const provers = kind === "verify" || kind === "finish" ? tasks.filter(({ mark }) => mark === "x") : [task];
    for (const { words } of provers) for (const each of passed) earned.add(`${words} ${each}`);
    // A record can follow a rewording to any task, so a given command may stand in for the default anywhere.
    if (kind === "given" && outcome) given.add(fields.key);

    const { data } = await specctl.listTasks(repo.workspace(), {});
    data.tasks.forEach((shown, place) => {
      const model = tasks[place];
      model.mark = shown.state === "done" ? "x" : " ";
      expect(shown.verify).toEqual(model.keys.map(commandOf));
      const holds = (has) => (model.keys.length > 0 ? model.keys.every(has) : [...defaults, ...given].some(has));
      if (shown.proof === "verified") {
        seen.verified++;
        expect(
          holds((each) => earned.has(`${model.words} ${each}`)),
          `${shown.id} is verified`,
        ).toBe(true);
      }
      if (kind === "finish" && outcome) {
        expect([shown.state, shown.proof === "regressed"]).toEqual(["done", false]);
        if (model.keys.length + defaults.length > 0)
          expect(
            holds((each) => passed.includes(each)),
            `${shown.id} passes now`,
          ).toBe(true);
      }
      if (shown.proof === "regressed") seen.regressed++;
    });
    if (kind === "finish") seen[outcome ? "finished" : "refused"]++;
  }
}

test("after any edits and operations, verified means that the present commands passed, and finish that they pass now", async () => {
  const seen = { verified: 0, regressed: 0, finished: 0, refused: 0 };
  const { SEED = 15, RUNS = 40 } = process.env;
  await fc.assert(
    fc.asyncProperty(steps, (script) => play(script, seen)),
    { seed: Number(SEED), numRuns: Number(RUNS) },
  );
  for (const count of Object.values(seen)) expect(count).toBeGreaterThan(8);
}, 600_000);
