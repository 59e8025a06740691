import fc from "fast-check";
import MarkdownIt from "markdown-it";
import { expect, test } from "vitest";
import { maskCredentials } from "../../../src/base/masking/credentials.js";
import { realEntries } from "../../../src/base/text/none.js";
import * as specctl from "../../../src/index.js";
import { replay } from "../../../src/spec/journal/event-list.js";
import { readJournal } from "../../../src/spec/journal/journal-file.js";
import { isFiller } from "../../../src/spec/lifecycle/next-action.js";
import { HANDOFF, JOURNAL, META, project, TASKS } from "../../support/project.js";

const operations = { ...specctl };
const tricky = fc.array(
  fc.constantFrom(
    "word",
    " ",
    "\n",
    "## Evidence",
    "- [ ] ",
    "```",
    "<!--",
    "-->",
    "None",
    "*",
    "\\",
    "$&",
    "### 2026-01-01T00:00:00Z done",
    "1. ",
    "図",
    "x".repeat(500),
  ),
  { minLength: 1 },
);
const text = fc
  .oneof(
    tricky.map((parts) => parts.join("")),
    fc.string({ unit: "binary", minLength: 1 }),
  )
  .filter((value) => value.trim() !== "" && maskCredentials(value) === value);
const action = text.filter((value) => !isFiller(value));
const task = fc.constantFrom("T1", "T2", "T3");

const call = (name, input) =>
  fc.record({ call: fc.constant(name), input: fc.record(input), survived: fc.constantFrom(3, 3, 0, 1, 2) });
const typing = (file, from, to) => fc.record({ file: fc.constant(file), from, to });
const step = fc.oneof(
  call("checkpoint", {
    type: fc.constantFrom("done", "blocked", "failed"),
    next: fc.tuple(fc.nat(), text).map(([n, rest]) => `Step ${n} ${rest}`),
    blocker: fc.array(text, { maxLength: 4 }),
    failure: text,
    task: fc.array(task, { maxLength: 1 }),
    batch: fc.constantFrom(undefined, "B1", "B2"),
  }),
  call("setStatus", { status: fc.constantFrom("ready", "review", "completed") }),
  call("note", { text }),
  call("addTask", { text }),
  call("completeTask", { task, evidence: fc.tuple(text) }),
  call("startTask", { task }),
  call("resetTask", { task }),
  call("dropTask", { task, reason: fc.constant("Not needed") }),
  call("addDependency", { task, other: task }),
  typing(TASKS, fc.constantFrom("[ ]", "[x]", "[-]"), fc.constantFrom("[ ]", "[x]", "[~]")),
  typing(TASKS, fc.constant(/- \[.\] T3 c\n(?: {2}.*\n)*/), fc.constant("")),
  typing(
    HANDOFF,
    fc.constant(/(?<=## Next Exact Action\n\n).*/),
    fc.nat().map((n) => `- Typed action ${n}`),
  ),
  typing(
    HANDOFF,
    fc.constant(/(?<=## Current Blockers\n\n)/),
    fc.nat().map((n) => `- Typed blocker ${n}\n`),
  ),
  typing(
    META,
    fc.constant(/(?<="title": )".*"/),
    fc.nat().map((n) => `"Title ${n}"`),
  ),
);

async function started() {
  const repo = project();
  await specctl.init(repo.workspace(), { id: "demo", title: "Demo" });
  repo.write(TASKS, "## Current Batch\n- batch_id: B1\n\n## Work\n### Batch B1\n- [ ] T1 a\n- [ ] T2 b\n- [ ] T3 c\n");
  return repo;
}

const visible = async (repo) => {
  const { features, phases, rules, updated_at, ...summary } = (await specctl.status(repo.workspace())).data;
  expect((await specctl.list(repo.workspace())).data.specs).toMatchObject([summary]);
  const { title, status, phase, batch, next_action, start_with, blockers, tasks } = summary;
  return { title, status, phase, batch, next_action, start_with, blockers, tasks };
};

const tasksOf = async (repo) =>
  Object.fromEntries((await specctl.listTasks(repo.workspace())).data.tasks.map((each) => [each.id, each]));
const isFinished = ({ state }) => state === "done" || state === "dropped";
const unknown = (tasks, ...ids) => ids.some((id) => !tasks[id]) && "unknown_task";
const finished = ({ task }, { tasks }) => unknown(tasks, task) || (isFinished(tasks[task]) && "task_finished");
const waitsFor = (tasks, id, other) =>
  id === other || (tasks[id]?.blocked_by ?? []).some((each) => waitsFor(tasks, each, other));

/** For each operation: the one refusal that is right, if any; and what must hold once it was accepted. */
const MODEL = {
  checkpoint: {
    refusal: ({ task, type }, { tasks }) =>
      unknown(tasks, ...task) || (type === "done" && tasks[task[0]]?.state === "dropped" && "task_finished"),
    effect: ({ next, blocker, type }) => ({
      next_action: next,
      blockers: [...new Set(realEntries(blocker))],
      status: type === "blocked" ? "blocked" : "in_progress",
    }),
  },
  setStatus: {
    refusal: ({ status }, { tasks, blockers }) =>
      status === "completed" && (blockers.length > 0 || !Object.values(tasks).every(isFinished)) && "not_ready",
    effect: ({ status }) => ({ status }),
  },
  note: { effect: ({ text }) => ({ lastEvent: { event: "note", text } }) },
  addTask: { effect: (_, { total }) => ({ total: total + 1 }) },
  completeTask: {
    refusal: ({ task }, { tasks }) => unknown(tasks, task) || (tasks[task].state === "dropped" && "task_finished"),
    effect: ({ task }) => ({ tasks: { [task]: { state: "done" } } }),
  },
  startTask: { refusal: finished, effect: ({ task }) => ({ tasks: { [task]: { state: "in_progress" } } }) },
  resetTask: {
    refusal: ({ task }, { tasks }) => unknown(tasks, task),
    effect: ({ task }) => ({ tasks: { [task]: { state: "open" } } }),
  },
  dropTask: { refusal: finished, effect: ({ task }) => ({ tasks: { [task]: { state: "dropped" } } }) },
  addDependency: {
    refusal: ({ task, other }, { tasks }) => unknown(tasks, task, other) || (waitsFor(tasks, other, task) && "cycle"),
    effect: ({ task, other }) => ({ tasks: { [task]: { blocked_by: expect.arrayContaining([other]) } } }),
  },
};

async function stateOf(repo) {
  const [summary, lastEvent] = [await visible(repo), readJournal(repo.read(JOURNAL)).events.at(-1)];
  return { ...summary, total: summary.tasks.total, tasks: await tasksOf(repo), lastEvent };
}

/** Reads handoff.md as a person would. Every step here begins with plain words that tell it apart. */
function expectHandoffToShow(repo, { status, start_with }) {
  const opening = /^(Carry on with )?\w+( action)?( \d+)?/.exec(start_with.text)[0];
  expect(repo.read(HANDOFF)).toMatch(new RegExp(`^## Next Exact Action\\n\\n- ${opening}\\b`, "m"));
  expect(repo.read(HANDOFF)).toContain(`## Current Status\n\n- status: ${status}\n`);
}

/** Returns the name of the operation, where it was accepted. */
async function perform(repo, { call, input, survived, file, from, to }) {
  if (file) return void repo.write(file, repo.read(file).replace(from, to));
  // A crash after the commit point leaves the documents from some point on as they were.
  const unwritten = [TASKS, HANDOFF, META].slice(survived).map((name) => [name, repo.read(name)]);
  const before = await stateOf(repo);
  const refusal = await operations[call](repo.workspace(), input).then(
    () => false,
    (error) => error.code ?? error,
  );
  expect(refusal).toBe(MODEL[call].refusal?.(input, before) ?? false);
  const acknowledged = await stateOf(repo);
  if (refusal) expect(acknowledged).toEqual(before);
  else expect(acknowledged).toMatchObject(MODEL[call].effect(input, before));
  if (acknowledged.lastEvent.id !== before.lastEvent.id) expectHandoffToShow(repo, acknowledged);

  for (const [name, content] of unwritten) repo.write(name, content);
  expect(await stateOf(repo)).toEqual(acknowledged);
  return refusal ? undefined : call;
}

test("after any operations, hand edits and crashes, the next write leaves valid files that agree with the journal", async () => {
  const accepted = [];
  const property = fc.asyncProperty(fc.array(step, { maxLength: 14, size: "max" }), async (steps) => {
    const repo = await started();
    for (const each of steps) accepted.push(await perform(repo, each));
    const before = await visible(repo);
    await specctl.note(repo.workspace(), { text: "The last write" });

    expect(await visible(repo)).toEqual(before);
    expectHandoffToShow(repo, before);
    const { findings } = (await specctl.validate(repo.workspace())).data;
    expect(findings.filter(({ severity, rule }) => severity === "error" || rule === "outside_edit")).toEqual([]);
    const state = replay(readJournal(repo.read(JOURNAL)).events);
    const { title, status, phase, current_batch, next_action, blockers } = state;
    expect(JSON.parse(repo.read(META))).toMatchObject({ title, status, phase, current_batch, next_action, blockers });
    const marks = [...repo.read(TASKS).matchAll(/^- \[(.)\] (T\d+)/gm)].map(([, mark, id]) => [id, mark]);
    expect(Object.fromEntries(marks)).toEqual(
      Object.fromEntries([...state.tasks].flatMap(([id, { mark }]) => (mark ? [[id, mark]] : []))),
    );
  });
  await fc.assert(property, { seed: Number(process.env.SEED ?? 3), numRuns: Number(process.env.RUNS ?? 60) });
  expect(Object.keys(MODEL).filter((call) => accepted.filter((each) => each === call).length < 5)).toEqual([]);
});

/** The headings and task boxes in a document that specctl did not mean to write, as a renderer sees them. */
function strayMarkup(markdown) {
  const tokens = new MarkdownIt({ html: true }).parse(markdown, {});
  const seen = new Set();
  return tokens.flatMap(({ type, content }, at) => {
    if (type !== "inline") return [];
    const opening = tokens[at - 1];
    if (opening.type !== "heading_open") return /^\[[ x]\]/.test(content) ? content : [];
    // Two checkpoints in one second have the same heading.
    const isRepeated = opening.tag !== "h3" && seen.has(content);
    seen.add(content);
    return opening.level > 0 || isRepeated || content.startsWith("2026-01-01T00:00:00Z") ? content : [];
  });
}

test("any text, credentials aside, reads back from the log and the status as it was given", async () => {
  const repo = await started();
  const property = fc.asyncProperty(action, text, async (next, value) => {
    await specctl.checkpoint(repo.workspace(), {
      type: "failed",
      next,
      completed: [value],
      blocker: [value],
      failure: value,
      decision: [value],
      evidence: [`${value}.`],
    });
    const [event] = (await specctl.log(repo.workspace(), { limit: 1 })).data.events;
    expect(event).toMatchObject({
      next_action: next,
      completed: [value],
      blockers: realEntries([value]),
      failure: value,
      decisions: [value],
    });
    expect(await visible(repo)).toMatchObject({ next_action: next, blockers: realEntries([value]) });
    expect(strayMarkup(repo.read(HANDOFF))).toEqual([]);
  });
  await fc.assert(property, { seed: Number(process.env.SEED ?? 4), numRuns: Number(process.env.RUNS ?? 100) });
  expect((await specctl.log(repo.workspace())).data.events.filter(({ event }) => event === "edit")).toHaveLength(1);
});
