import fc from "fast-check";
import { expect, test } from "vitest";
import { startSession } from "../../../src/features/agents/hooks/start.js";
import { Survey } from "../../../src/features/board/survey/survey.js";
import * as specctl from "../../../src/index.js";
import { TOOLS } from "../../../src/mcp/tools.js";
import { HANDOFF, project, TASKS } from "../../support/project.js";

const operations = { ...specctl };
const PLAN = `### Batch B1
- [ ] T1 Encode
- [ ] T2 Page
  - blocked_by: T1
- [ ]* T3 Polish
- [ ] T4 Index

GATE: Finance agrees

### Batch B2
- [ ] T5 Deploy
- [ ] T6 Announce
`;
const IDS = ["T1", "T2", "T3", "T4", "T5", "T6"];
const task = fc.constantFrom(...IDS);
const next = fc.oneof(
  task.map((id) => `Work on ${id}`),
  fc.constantFrom("Ask the team", "Encode", "Deploy it"),
);
const move = (name, input = {}) => fc.record({ name: fc.constant(name), input: fc.record(input) });
const anyMove = fc.oneof(
  move("start", { task }),
  move("claim"),
  move("done", { task, claim: fc.boolean() }),
  move("refuted", { task }),
  move("fail", { task }),
  move("drop", { task }),
  move("reset", { task }),
  move("tick", { task }),
  move("checkpoint", { next }),
  move("approve"),
  move("rule", { text: fc.nat(5).map((n) => `Never touch table ${n}`) }),
  move("retire"),
  move("idle"),
);

/** A session, with its own account of what is finished, in hand and forbidden. */
async function session() {
  const repo = project();
  let time = Date.now();
  const workspace = () => repo.workspace({ now: () => new Date(time) });
  await specctl.init(workspace(), { id: "demo", title: "Demo" });
  repo.write(TASKS, PLAN);
  const known = { finished: new Set(), inHand: [], rules: new Set(), isApproved: false };
  const put = (id) => known.inHand.splice(0, known.inHand.length, ...known.inHand.filter((each) => each !== id));
  const take = (id) => id && put(id) && known.inHand.push(id);
  const finish = (id) => put(id) && known.finished.add(id);
  const call = async (operation, input) => (await operations[operation](workspace(), input)).data;
  const moves = {
    start: async ({ task }) => (await call("startTask", { task })) && take(task),
    claim: async () => take((await call("nextTask", { claim: true })).task?.id),
    async done({ task, claim }) {
      const { start_with } = await call("completeTask", { task, claim, evidence: ["Seen"] });
      finish(task);
      if (claim && start_with.kind === "continue") take(start_with.task);
    },
    async refuted({ task }) {
      if (known.finished.has(task)) return;
      const { code } = await call("completeTask", { task, verify: ["exit 1"] }).catch((error) => error);
      if (code === "verify_failed") take(task);
    },
    fail: async ({ task }) => (await call("failTask", { task, failure: "It broke" })) && put(task),
    drop: async ({ task }) => (await call("dropTask", { task, reason: "Not needed" })) && finish(task),
    reset: async ({ task }) => (await call("resetTask", { task })) && put(task) && known.finished.delete(task),
    tick({ task }) {
      repo.write(TASKS, repo.read(TASKS).replace(new RegExp(`\\[.\\](?=\\*? ${task} )`), "[x]"));
      finish(task);
    },
    async checkpoint({ next }) {
      // An action about work that its writer knows to be finished is taken at its word.
      if (![...known.finished].some((id) => next.includes(id))) await call("checkpoint", { type: "done", next });
    },
    async approve() {
      await call("approveGate");
      known.isApproved = true;
    },
    rule: async ({ text }) => (await call("note", { text, as: "rule" })) && known.rules.add(text),
    async retire() {
      const [rule] = (await call("status")).rules;
      if (rule) known.rules.delete((await call("note", { retire: rule.id })).retired);
    },
    idle() {
      time += 3 * 60 * 60 * 1000;
    },
  };
  const make = async ({ name, input }) => {
    time += 1000;
    try {
      await moves[name](input);
    } catch (error) {
      if (!["gate_waiting", "task_finished", "no_gate"].includes(error.code)) throw error;
    }
  };
  return { repo, workspace, known, call, make };
}

test("wherever a session stops, the step is workable, keeps to the task in hand, and is the same in every face", async () => {
  const kinds = [];
  const property = fc.asyncProperty(fc.array(anyMove, { maxLength: 16, size: "max" }), async (script) => {
    const { repo, workspace, known, call, make } = await session();
    for (const each of script) {
      const before = repo.read(HANDOFF);
      await make(each);
      const { start_with: step, brief, rules } = await call("resume");
      kinds.push(step.kind);

      const isGated = (id) => !known.isApproved && id >= "T5";
      const named = step.kind === "wait" ? [] : [step.task, ...(step.text.match(/T\d/g) ?? [])].filter(Boolean);
      expect(named.filter((id) => known.finished.has(id) || isGated(id))).toEqual([]);
      const inHand = known.inHand.filter((id) => id !== "T2" || known.finished.has("T1")).at(-1);
      if (inHand) expect(step).toMatchObject({ kind: "continue", task: inHand });
      else expect(step.kind).not.toBe("continue");
      if (step.kind === "finish") expect(IDS.filter((id) => id !== "T3" && !known.finished.has(id))).toEqual([]);

      const faces = [
        await call("status"),
        (await call("list")).specs[0],
        await call("nextTask"),
        (await TOOLS.resume.run(workspace(), {})).data,
        (await Survey.read(workspace())).overview().cards[0].summary,
      ];
      for (const face of faces) expect(face.start_with).toEqual(step);
      expect(await startSession(workspace())).toContain(`## Start with\n- ${step.text}\n`);
      if (repo.read(HANDOFF) !== before)
        expect(repo.read(HANDOFF)).toContain(`## Next Exact Action\n\n- ${step.text}\n`);

      expect(rules.map(({ text }) => text)).toEqual([...known.rules]);
      expect(brief.match(/Never touch table \d/g) ?? []).toEqual([...known.rules]);
    }
  });
  await fc.assert(property, { seed: Number(process.env.SEED ?? 14), numRuns: Number(process.env.RUNS ?? 60) });
  for (const kind of ["continue", "recorded", "task"])
    expect(kinds.filter((each) => each === kind).length).toBeGreaterThan(10);
});
