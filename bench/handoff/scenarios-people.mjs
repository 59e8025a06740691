// Work that waits for a person, and what people do to the files between sessions.
import { AFTER_LAST_WRITE, TASKS } from "./scenarios-kit.mjs";

const GATED = TASKS.replace("- [ ] T3", "\nGATE: Legal signs off the refund terms\n\n- [ ] T3");

function blockOnKey(s) {
  s.plan();
  s.done("T1");
  s.done("T2");
  s.blocked("The carrier's API key has expired", "Ask Priya for a new key");
}

export const people = [
  {
    name: "a blocker still stands",
    play: blockOnKey,
    step: ["Ask Priya"],
    has: ["API key has expired"],
  },
  {
    name: "blocked in the middle of a task",
    play(s) {
      s.plan();
      s.done("T1");
      s.task("start", "T2");
      s.blocked("Nobody knows whether postage is paid back", "Ask Priya whether postage counts");
    },
    step: ["Ask Priya"],
    has: ["postage is paid back", "refund amount"],
  },
  {
    name: "a blocker was cleared by hand",
    play(s) {
      blockOnKey(s);
      s.rewrite("Current Blockers", "None");
    },
    step: ["shipping label"],
    notStep: ["Ask Priya"],
    handoff: AFTER_LAST_WRITE,
  },
  {
    name: "a blocker was cleared by hand, and a note says how",
    play(s) {
      blockOnKey(s);
      s.rewrite("Current Blockers", "None");
      s.note("The new key is in the vault under carrier/returns");
    },
    step: ["shipping label"],
    notStep: ["Ask Priya"],
    has: ["carrier/returns"],
  },
  {
    name: "the announced task lies behind a gate",
    play(s) {
      s.plan(GATED);
      s.checkpoint("Print the shipping label with the carrier's SDK", "--task", "T1", "--task", "T2");
    },
    step: ["Legal signs off"],
    notStep: ["carrier's SDK"],
  },
  {
    name: "the gate was approved overnight",
    play(s) {
      s.plan(GATED);
      s.checkpoint("Wait for Legal to approve the gate", "--task", "T1", "--task", "T2");
      s.as("dana");
      s.run("gate", "approve", "shop");
      s.as(undefined);
    },
    step: ["shipping label"],
    notStep: ["Wait for Legal"],
  },
  {
    name: "a person put a gate above the task in hand",
    play(s) {
      s.plan();
      s.checkpoint("Print the shipping label with the carrier's SDK", "--task", "T1", "--task", "T2");
      s.task("start", "T3");
      s.edit("tasks.md", "- [-] T3", "\nGATE: Purchasing renews the carrier contract\n\n- [-] T3");
    },
    step: ["renews the carrier contract"],
    notStep: ["carrier's SDK"],
    handoff: AFTER_LAST_WRITE,
  },
  {
    name: "a person redirected the work, and a write followed",
    play(s) {
      s.plan();
      s.checkpoint("Compute the refund amount", "--task", "T1");
      s.task("start", "T2");
      s.rewrite("Next Exact Action", "Stop. The form leaks addresses into the log; mend that first");
      s.note("Addresses count as personal data");
    },
    step: ["leaks addresses"],
  },
  {
    name: "a person's direction was carried out",
    play(s) {
      s.plan();
      s.checkpoint("Compute the refund amount", "--task", "T1");
      s.rewrite("Next Exact Action", "Do the receipt first, marketing needs a sample");
      s.done("T4");
    },
    step: ["refund amount"],
    notStep: ["marketing needs a sample"],
  },
  {
    name: "a person did the announced task and ticked it",
    play(s) {
      s.plan();
      s.checkpoint("Compute the refund amount", "--task", "T1");
      s.write("src/refund.js", "export const refund = (order) => order.total;\n");
      s.edit("tasks.md", "[ ] T2", "[x] T2");
      s.commit("Refund the total");
    },
    step: ["shipping label"],
    notStep: ["Compute the refund amount"],
    handoff: AFTER_LAST_WRITE,
  },
  {
    name: "a person deleted the announced task",
    play(s) {
      s.plan();
      s.checkpoint("Print the shipping label with the carrier's SDK", "--task", "T1", "--task", "T2");
      s.edit("tasks.md", /- \[ \] T3.*\n.*\n/, "");
    },
    step: ["Email the receipt"],
    notStep: ["carrier's SDK"],
    handoff: AFTER_LAST_WRITE,
  },
  {
    name: "a person reworded the task in hand",
    play(s) {
      s.plan();
      s.checkpoint("Email the receipt", "--task", "T1", "--task", "T2", "--task", "T3");
      s.task("start", "T4");
      s.edit("tasks.md", "Email the receipt", "Send the receipt by text message only");
    },
    step: ["by text message only"],
    handoff: AFTER_LAST_WRITE,
  },
  {
    name: "a person changed a requirement",
    play(s) {
      s.plan(TASKS, { more: "## Acceptance Criteria\n- Orders can be returned for 30 days\n- Postage is free\n" });
      s.checkpoint("Compute the refund amount", "--task", "T1");
      s.edit("requirements.md", "30 days", "14 days");
    },
    step: ["refund amount"],
    has: ["returned for 14 days"],
    handoff: AFTER_LAST_WRITE,
  },
  {
    name: "a reviewer left a section of their own",
    play(s) {
      s.plan();
      s.checkpoint("Compute the refund amount", "--task", "T1");
      s.edit("handoff.md", "## Decisions", "## From the review\nVouchers are never paid out in cash.\n\n## Decisions");
      s.task("start", "T2");
    },
    step: ["refund amount"],
    has: ["never paid out in cash"],
  },
];
