// One agent, cut off somewhere between two checkpoints.
import { IN_WORKING_TREE, TASKS } from "./scenarios-kit.mjs";

export const progress = [
  {
    name: "cut off right after a checkpoint",
    play(s) {
      s.plan();
      s.checkpoint("Compute the refund amount, starting from the order total", "--task", "T1");
    },
    step: ["refund amount", "order total"],
  },
  {
    name: "a precise next action in the middle of a task",
    play(s) {
      s.plan();
      s.done("T1");
      s.task("start", "T2");
      s.checkpoint("Handle gift cards in splitPayment; cash and credit already work");
      s.note("Round half to even, as the ledger does");
    },
    step: ["gift cards in splitPayment"],
    has: ["refund amount", "half to even"],
  },
  {
    name: "a next action that is no task",
    play(s) {
      s.plan();
      s.checkpoint("Revert the debug logging in the payment client before anything else", "--task", "T1");
      s.task("add", "Translate the return page");
    },
    step: ["Revert the debug logging"],
  },
  {
    name: "two tasks finished after the checkpoint",
    play(s) {
      s.plan();
      s.checkpoint("Compute the refund amount", "--task", "T1");
      s.done("T2");
      s.done("T3");
    },
    step: ["Email the receipt"],
    notStep: ["Compute the refund amount"],
  },
  {
    name: "never checkpointed",
    play(s) {
      s.plan();
      s.done("T1");
      s.task("start", "T2");
    },
    step: ["refund amount"],
    notStep: ["Write the goal"],
    has: ["without calling support"],
  },
  {
    name: "went on to another task than it had announced",
    play(s) {
      s.plan();
      s.checkpoint("Compute the refund amount", "--task", "T1");
      s.task("start", "T4");
    },
    step: ["Email the receipt"],
  },
  {
    name: "half a task, partly committed and partly in a new file",
    play(s) {
      s.plan();
      s.checkpoint("Compute the refund amount", "--task", "T1");
      s.task("start", "T2");
      s.write("src/currency.js", "export const digits = { JPY: 0 };\n");
      s.commit("Add the currency table");
      s.write("src/proration.js", "export function prorate(order) {\n");
    },
    step: ["refund amount"],
    has: ["currency.js", "proration.js"],
    handoff: IN_WORKING_TREE,
  },
  {
    name: "the announced task was dropped",
    play(s) {
      s.plan();
      s.done("T1");
      s.checkpoint("Print the shipping label with the carrier's SDK", "--task", "T2");
      s.task("drop", "T3", "--reason", "The carrier now sends its own");
    },
    step: ["Email the receipt"],
    notStep: ["carrier's SDK"],
  },
  {
    name: "the task in hand turned out to need another first",
    play(s) {
      s.plan(TASKS.split("- [ ] T3")[0]);
      s.checkpoint("Compute the refund amount from the order total", "--task", "T1");
      s.task("start", "T2");
      s.task("add", "Store the tax rate on each order line", "--discovered-from", "T2");
      s.run("dep", "add", "shop", "T2", "T3");
    },
    step: ["tax rate on each order line"],
    notStep: ["from the order total"],
  },
  {
    name: "a finished task that the next one needs was reopened",
    play(s) {
      s.plan("- [ ] T1 Parse the return form\n- [ ] T2 Compute the refund amount\n  - blocked_by: T1\n");
      s.checkpoint("Compute the refund amount from the order total", "--task", "T1");
      s.task("reset", "T1");
    },
    step: ["Parse the return form"],
    notStep: ["from the order total"],
  },
  {
    name: "a side task was finished, and the advice for the next still holds",
    play(s) {
      s.plan();
      s.checkpoint("Do T2 with integer cents, reusing Money.allocate", "--task", "T1");
      s.done("T4");
    },
    step: [/\bT2\b/],
    has: ["Money.allocate"],
  },
  {
    name: "the last task was finished after the checkpoint",
    play(s) {
      s.plan();
      s.checkpoint("Email the receipt through the queue", "--task", "T1", "--task", "T2", "--task", "T3");
      s.done("T4");
    },
    step: [/\b(finish|completed?|archive)\b/i],
    notStep: ["through the queue"],
  },
  {
    name: "a goal, a decision and no tasks yet",
    play(s) {
      s.plan("");
      s.note("Reuse the checkout's payment client");
    },
    step: ["task"],
    notStep: ["Write the goal"],
    has: ["without calling support", "payment client"],
  },
  {
    name: "a key file was moved away",
    play(s) {
      s.plan();
      s.checkpoint("Add the postage to the total", "--task", "T1", "--file", "src/refund.js");
      s.git("mv", "src/refund.js", "src/credit.js");
    },
    step: ["src/refund.js"],
    has: ["credit.js"],
    handoff: IN_WORKING_TREE,
  },
];
