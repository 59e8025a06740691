// Several agents, worktrees and branches. The last actor named is the one who resumes.
import { AFTER_LAST_WRITE, IN_WORKING_TREE, TASKS } from "./scenarios-kit.mjs";

/** Two branches that change the same line, with `returns` checked out. */
function diverge(s) {
  s.plan();
  s.git("branch", "returns");
  s.write("src/form.js", "export const fields = ['order', 'reason'];\n");
  s.commit("Ask for a reason");
  s.git("switch", "-q", "returns");
  s.write("src/form.js", "export const fields = ['order', 'photo'];\n");
  s.checkpoint("Compute the refund amount", "--task", "T1");
  s.commit("Ask for a photo");
}

export const teams = [
  {
    name: "two agents in one worktree, each with a task",
    play(s) {
      s.plan();
      s.as("ada");
      s.done("T1");
      s.task("start", "T3");
      s.as("ben");
      s.task("start", "T2");
      s.checkpoint("Handle gift cards in splitPayment");
      s.as("ada");
    },
    step: ["shipping label"],
    never: ["splitPayment"],
    // Either of them may read it, so both tasks must show.
    handoff: { has: ["shipping label", "refund amount", "splitPayment"] },
  },
  {
    name: "another worktree took the announced task",
    play(s) {
      s.plan();
      s.as("ada");
      s.checkpoint("Compute the refund amount from the order total", "--task", "T1");
      s.commit("Parse the form");
      s.addWorktree("second");
      s.enter("second");
      s.as("ben");
      s.task("start", "T2");
      s.enter("main");
      s.as("ada");
    },
    step: ["shipping label"],
    notStep: ["from the order total"],
    handoff: AFTER_LAST_WRITE,
  },
  {
    name: "another worktree finished the announced task, not yet merged",
    play(s) {
      s.plan();
      s.checkpoint("Compute the refund amount from the order total", "--task", "T1");
      s.commit("Parse the form");
      s.addWorktree("second");
      s.enter("second");
      s.task("start", "T2");
      s.done("T2");
      s.commit("Compute the refund");
      s.enter("main");
    },
    step: ["shipping label"],
    notStep: ["from the order total"],
    handoff: AFTER_LAST_WRITE,
  },
  {
    name: "all that is left is held by another agent",
    play(s) {
      s.plan(TASKS.split("- [ ] T3")[0]);
      s.as("ada");
      s.checkpoint("Compute the refund amount from the order total", "--task", "T1");
      s.as("ben");
      s.task("start", "T2");
      s.as("ada");
    },
    step: [/\bben\b/],
    notStep: ["from the order total"],
    handoff: { step: ["refund amount"], has: [/\bben\b/] },
  },
  {
    name: "its own lease ran out",
    async play(s) {
      s.plan();
      s.as("ada");
      s.checkpoint("Compute the refund amount", "--task", "T1");
      await s.startAndLapse("T4");
    },
    step: ["Email the receipt"],
  },
  {
    name: "another agent's lease ran out on the last task",
    async play(s) {
      s.plan();
      s.as("ben");
      s.checkpoint("Print the shipping label", "--task", "T1", "--task", "T2");
      s.done("T3");
      await s.startAndLapse("T4");
      s.write("src/receipt.js", "export function send(order) {\n");
      s.as("ada");
    },
    step: ["Email the receipt"],
    has: ["src/receipt.js", /\bben\b/],
    handoff: IN_WORKING_TREE,
  },
  {
    name: "its lease ran out, and another agent took the task",
    async play(s) {
      s.plan();
      s.as("ada");
      s.checkpoint("Compute the refund amount from the order total", "--task", "T1");
      await s.startAndLapse("T2");
      s.write("specctl.json", "{}\n");
      s.as("ben");
      s.task("start", "T2");
      s.as("ada");
    },
    step: ["shipping label"],
    notStep: ["from the order total"],
    has: [/\bben\b/],
    handoff: { has: ["refund amount", /\bben\b/] },
  },
  {
    name: "cut off in a merge with a conflict",
    play(s) {
      diverge(s);
      s.conflict("merge", "main");
    },
    step: [/merge|conflict/i],
    has: ["src/form.js"],
    handoff: IN_WORKING_TREE,
  },
  {
    name: "cut off in a rebase, with the conflict settled",
    play(s) {
      diverge(s);
      s.conflict("rebase", "main");
      s.write("src/form.js", "export const fields = ['order', 'reason', 'photo'];\n");
      s.git("add", "src/form.js");
    },
    step: ["rebase"],
    handoff: IN_WORKING_TREE,
  },
  {
    name: "merged branches, each of which did what the other announced",
    play(s) {
      s.plan();
      s.done("T1");
      s.commit("Parse the form");
      s.git("switch", "-qc", "labels");
      s.checkpoint("Compute the refund amount", "--task", "T3", "--decision", "Labels are A6 PDFs");
      s.commit("Print the label");
      s.git("switch", "-q", "main");
      s.checkpoint("Print the shipping label", "--task", "T2");
      s.commit("Compute the refund");
      s.attemptGit("merge", "--no-commit", "labels");
      s.run("repair", "shop");
      s.commit("Merge the labels");
    },
    step: ["Email the receipt"],
    notStep: ["shipping label", "refund amount"],
    has: ["A6 PDFs"],
  },
];
