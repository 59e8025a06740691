// Proofs and commands that fail, and attempts that were given up.
import { IN_WORKING_TREE, TASKS } from "./scenarios-kit.mjs";

const FAILURE = "expected 1999 cents but got 2000";

/** T2 gets a proof that passes once src/refund.js rounds. `noise` is how many lines surround the failing one. */
function planWithProof(s, noise = 0) {
  s.write(
    "test/refund.cjs",
    `const passing = (from) => { for (let n = from; n < from + ${noise}; n++) console.log("ok " + n + " - order " + n); };
passing(1);
if (!require("fs").readFileSync("src/refund.js", "utf8").includes("round")) {
  console.log("AssertionError: ${FAILURE}");
  process.exitCode = 1;
}
passing(${noise + 2});
`,
  );
  s.plan(TASKS.replace("src/refund.js\n", "src/refund.js\n  - verify: `node test/refund.cjs`\n"));
}

export const proofs = [
  {
    name: "the proof had just failed",
    play(s) {
      planWithProof(s);
      s.checkpoint("Compute the refund amount", "--task", "T1");
      s.task("start", "T2");
      s.refused("task", "done", "shop", "T2");
    },
    step: ["refund amount"],
    has: [FAILURE, "node test/refund.cjs"],
  },
  {
    name: "the failing line is in the middle of long output",
    play(s) {
      planWithProof(s, 150);
      s.checkpoint("Compute the refund amount", "--task", "T1");
      s.refused("task", "done", "shop", "T2");
    },
    step: ["refund amount"],
    has: [FAILURE],
  },
  {
    name: "the last checkpoint was refused by its proof",
    play(s) {
      planWithProof(s);
      s.done("T1");
      s.refused("checkpoint", "shop", "--type", "done", "--task", "T2", "--next", "Print the shipping label");
    },
    step: ["refund amount"],
    notStep: ["shipping label"],
    has: [FAILURE],
  },
  {
    name: "the proof failed, was mended and passed",
    play(s) {
      planWithProof(s);
      s.done("T1");
      s.refused("task", "done", "shop", "T2");
      s.failed("The total is a cent too high", "Floats", "Find where the extra cent comes from");
      s.write("src/refund.js", "export const cents = Math.round;\n");
      s.task("done", "T2");
    },
    step: ["shipping label"],
    notStep: ["extra cent"],
    never: [FAILURE],
  },
  {
    name: "a box was ticked by hand, and its proof then failed",
    play(s) {
      planWithProof(s);
      s.done("T1");
      s.edit("tasks.md", "[ ] T2", "[x] T2");
      s.checkpoint("Print the shipping label");
      s.refused("task", "done", "shop", "T2");
    },
    step: ["refund amount"],
    has: [FAILURE],
  },
  {
    name: "proven code was rewritten while on the next task",
    play(s) {
      planWithProof(s);
      s.done("T1");
      s.write("src/refund.js", "export const cents = Math.round;\n");
      s.checkpoint("Print the shipping label", "--task", "T2");
      s.task("start", "T3");
      s.write("src/refund.js", "export const cents = Math.ceil;\n");
    },
    step: ["shipping label"],
    has: ["src/refund.js", /\bT2\b/],
    handoff: IN_WORKING_TREE,
  },
  {
    name: "the only task left failed, with a correction",
    play(s) {
      s.plan();
      s.checkpoint("Email the receipt", "--task", "T1", "--task", "T2", "--task", "T3");
      s.task("start", "T4");
      s.task(
        "fail",
        "T4",
        "--failure",
        "SMTP times out",
        "--cause",
        "Port 25 is shut",
        "--correction",
        "Use the relay",
      );
    },
    step: ["Email the receipt"],
    has: ["Port 25 is shut", "Use the relay"],
  },
  {
    name: "the announced task failed up to the retry cap",
    play(s) {
      s.plan();
      s.done("T1");
      s.checkpoint("Print the shipping label with the carrier's SDK", "--task", "T2");
      for (const failure of ["The SDK crashes", "Version 3 crashes too", "The sandbox account is suspended"]) {
        s.task("start", "T3");
        s.task("fail", "T3", "--failure", failure);
      }
    },
    step: ["Email the receipt"],
    notStep: ["carrier's SDK"],
    has: ["sandbox account is suspended"],
  },
  {
    name: "a long command died halfway",
    play(s) {
      s.write("backfill.cjs", 'console.error("Error: duplicate key at order 48113");\nprocess.exit(1);\n');
      s.plan("- [ ] T1 Fill in the tax of old orders\n- [ ] T2 Compute the refund amount\n");
      s.checkpoint("Fill in the tax of old orders");
      s.task("start", "T1");
      s.refused("run", "shop", "--step", "backfill", "--", "node", "backfill.cjs");
    },
    step: ["tax of old orders"],
    has: ["backfill", "order 48113"],
  },
];
