import { appendFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import * as specctl from "../../../src/index.js";
import { gitProject, HANDOFF, SPEC, TASKS } from "../../support/project.js";

const NOTES = `${SPEC}/notes.md`;
const NAMES = ["apples", "barrels", "candles"];
const BASE = ["Parse rows", "Upload files", "Sign tokens"];

/** What a branch can do. Each notes in `facts` what must then be true of every merge. */
const STEPS = {
  async add({ run, mine, name, n, facts }) {
    const [text, last] = [`Sort ${name}${n}`, mine.at(-1)];
    const task = { verify: ["true"], file: [`${name}${n}.js`], blockedBy: last && [(await idOf(run, last)).id] };
    await run(specctl.addTask, { text, ...task });
    facts.tasks[text] = { verify: ["true"], files: task.file, after: last ? [last] : [], proof: null };
    mine.push(text);
  },
  async addByHand({ repo, run, mine, name, n, facts }) {
    const text = `Weigh ${name}${n}`;
    const highest = Math.max(...(await run(specctl.listTasks)).tasks.map(({ id }) => Number(id.slice(1))));
    appendFileSync(repo.path(TASKS), `- [ ] T${highest + 1} ${text}\n  - verify: \`true\`\n`);
    facts.tasks[text] = { verify: ["true"], files: [], after: [], proof: null };
    mine.push(text);
  },
  async done({ run, mine, at, facts }) {
    const text = [...mine, ...BASE][at % (mine.length + BASE.length)];
    await run(specctl.completeTask, { task: (await idOf(run, text)).id });
    facts.tasks[text].proof = "verified";
  },
  async start({ run, at }) {
    const { id, state } = await idOf(run, BASE[at % BASE.length]);
    if (state !== "done") await run(specctl.startTask, { task: id, force: true });
  },
  async listFile({ repo, name, at, n, facts }) {
    const index = at % BASE.length;
    repo.edit(TASKS, new RegExp(`(?<=files: \`?base${index}\\.js\`?)(?!\`)`), `, ${name}${n}.js`);
    facts.tasks[BASE[index]].files.push(`${name}${n}.js`);
  },
  async decide({ run, name, n, facts }) {
    await run(specctl.note, { text: `Count ${name} in lots of ${n}` });
    facts.said.push(`Count ${name} in lots of ${n}`);
  },
  async rule({ run, name, n, facts }) {
    await run(specctl.note, { text: `Never sell ${n} ${name}`, as: "rule" });
    facts.said.push(`Never sell ${n} ${name}`);
  },
  async block({ run, name, n, facts }) {
    facts.blockers[name] = [`No ${name} in store ${n}`];
    await run(specctl.checkpoint, { type: "blocked", blocker: facts.blockers[name], next: `Order ${name}` });
    facts.blockers.base = [];
  },
  async checkpoint({ run, name, n, facts }) {
    await run(specctl.checkpoint, { type: "done", next: `Stack ${n} ${name}` });
    Object.assign(facts.blockers, { [name]: [], base: [] });
  },
  async typeDecision({ repo, name, n, facts }) {
    repo.edit(HANDOFF, "## Decisions\n", `## Decisions\n- Label ${n} ${name}\n`);
    facts.said.push(`Label ${n} ${name}`);
  },
  async typeNote({ repo, name, n, facts }) {
    repo.edit(HANDOFF, /## Notes For Next Session\n(\n- None\n)?/, `## Notes For Next Session\n- Mind ${n} ${name}\n`);
    facts.said.push(`Mind ${n} ${name}`);
  },
  async paragraph({ repo, name, n, at, facts }) {
    const block = at % 2 ? `Found ${n} ${name}.\nStatus: open\n` : `\`\`\`sh\nset -e\ncount ${name} ${n}\n\`\`\`\n`;
    if (at % 3) appendFileSync(repo.path(NOTES), `\n${block}`);
    else repo.edit(NOTES, "# Notes\n", `# Notes\n\n${block}`);
    facts.paragraphs.push(block);
  },
};

async function idOf(run, text) {
  return (await run(specctl.listTasks)).tasks.find((task) => task.text === text);
}

async function branch(scripts) {
  const repo = gitProject();
  const run = async (operation, input = {}) => (await operation(repo.workspace(), input)).data;
  const facts = { tasks: {}, said: ["Use tabs"], blockers: { base: ["No budget"] }, paragraphs: [] };
  await run(specctl.init, { id: "demo", title: "Demo" });
  repo.write(NOTES, "# Notes\n\nAt first.\nStatus: open\n");
  for (const [index, text] of BASE.entries()) {
    await run(specctl.addTask, { text, verify: ["true"], file: [`base${index}.js`] });
    facts.tasks[text] = { verify: ["true"], files: [`base${index}.js`], after: [], proof: null };
  }
  await run(specctl.checkpoint, {
    type: "blocked",
    blocker: ["No budget"],
    decision: ["Use tabs"],
    next: "Ask for money",
  });
  repo.commitAll();
  for (const [index, script] of scripts.entries()) {
    const [name, mine] = [NAMES[index], []];
    repo.git("switch", "-qc", name, "main");
    for (const [n, [kind, at]] of script.entries()) await STEPS[kind]({ repo, run, mine, name, n, at, facts });
    repo.commitAll();
  }
  return { repo, run, facts };
}

/** Merges the branches in an order, and gives the state. Ids are left out, since a renumbering takes the next free one. */
async function mergedState({ repo, run, facts }, order, withDriver, seen) {
  await run(specctl.setup, { host: ["git"], remove: !withDriver });
  repo.git("switch", "-q", "--detach", order[0]);
  for (const name of order.slice(1)) {
    try {
      repo.git("merge", "-q", name);
    } catch (error) {
      if (withDriver) throw error;
      seen.stops++;
    }
    if (!withDriver) expect((await run(specctl.repair)).conflicts).toEqual([]);
    repo.commitAll();
  }
  const { findings } = await run(specctl.validate);
  expect(findings.filter(({ rule }) => rule !== "outside_edit")).toEqual([]);
  const { tasks } = await run(specctl.listTasks);
  const textOf = (id) => tasks.find((task) => task.id === id)?.text;
  const found = tasks.map(({ text, verify, files, blocked_by, proof }) => [
    text,
    { verify, files: files.toSorted(), after: blocked_by.map(textOf), proof },
  ]);
  const expected = Object.entries(facts.tasks).map(([text, task]) => [text, { ...task, files: task.files.toSorted() }]);
  expect(found.toSorted()).toEqual(expected.toSorted());

  const {
    status,
    next_action,
    blockers,
    batch,
    brief,
    findings: doubts,
  } = await run(specctl.resume, { budget: 20_000 });
  expect(blockers.toSorted()).toEqual(Object.values(facts.blockers).flat().toSorted());
  expect(doubts.map(({ code }) => code).filter((code) => code.startsWith("task_"))).toEqual([]);
  for (const text of [...facts.said, ...blockers]) {
    expect(brief).toContain(text);
    expect(repo.read(HANDOFF).split("## Checkpoint History")[0]).toContain(`- ${text}\n`);
  }
  for (const block of facts.paragraphs) expect(`${repo.read(NOTES)}\n`).toContain(`\n\n${block}\n`);
  seen.withNewTasks += Number(tasks.length > BASE.length + 1);
  return { status, next_action, batch, states: tasks.map(({ text, state }) => `${text} ${state}`).toSorted() };
}

test("branches merge in any order, with and without the driver, to one state that has lost nothing", async () => {
  const { SEED = 16, RUNS = 6 } = process.env;
  const step = fc.tuple(fc.constantFrom(...Object.keys(STEPS), "add", "done"), fc.nat(11));
  const scripts = fc.array(fc.array(step, { minLength: 3, maxLength: 7 }), { minLength: 2, maxLength: 3 });
  const seen = { stops: 0, withNewTasks: 0 };
  const property = fc.asyncProperty(
    scripts,
    fc.shuffledSubarray(NAMES, { minLength: 3 }),
    async (scripts, shuffled) => {
      const world = await branch(scripts);
      const order = shuffled.filter((name) => NAMES.indexOf(name) < scripts.length);
      const states = [];
      for (const withDriver of [false, true])
        for (const each of [order, order.toReversed()]) states.push(await mergedState(world, each, withDriver, seen));
      for (const state of states) expect(state).toEqual(states[0]);
    },
  );
  await fc.assert(property, { seed: Number(SEED), numRuns: Number(RUNS), endOnFailure: true });
  for (const count of Object.values(seen)) expect(count).toBeGreaterThan(5);
}, 1_800_000);
