// Plans in other shapes and scripts, and workspaces with several specs.
import { AFTER_LAST_WRITE, TASKS } from "./scenarios-kit.mjs";

const KIRO = `# Implementation Plan

- [ ] 1. Build the return request
  - [ ] 1.1 Define the request model
    - _Requirements: 1.1_
  - [ ] 1.2 Reject late requests
    - Compare dates in the warehouse's time zone
    - _Requirements: 1.2_
  - [ ]* 1.3 Write property tests for the model
- [ ] 2. Pay the customer back
  - [ ] 2.1 Call the payment provider
    - _Requirements: 2.1_
`;
const CRITERIA = `## Requirements

### Requirement 1

**User Story:** As a customer, I want to ask for a return, so that I need not call.

#### Acceptance Criteria

1. WHEN a request is sent THEN the system SHALL store its reason
2. WHEN the order is over 45 days old THEN the system SHALL answer with RETURN_WINDOW_CLOSED

### Requirement 2

#### Acceptance Criteria

1. WHEN a parcel arrives THEN the system SHALL credit the original card
`;
const SEARCH = { id: "search", title: "Product search", goal: "Shoppers find a product despite a typo." };
const SEARCH_TASKS = "- [ ] T1 Index the catalogue\n- [ ] T2 Rank by edit distance\n";

function planLikeKiro(s) {
  s.plan("", { more: CRITERIA });
  s.write(s.path("tasks.md"), KIRO);
}

export const plans = [
  {
    name: "Kiro, a subtask in hand that cites a requirement",
    play(s) {
      planLikeKiro(s);
      s.checkpoint("Define the request model");
      s.done("1.1");
      s.task("start", "1.2");
    },
    step: ["Reject late requests"],
    has: ["RETURN_WINDOW_CLOSED", "warehouse's time zone"],
    // The criteria are in the documents that handoff.md sends its reader to.
    handoff: { step: ["Reject late requests"] },
  },
  {
    name: "Kiro, a parent with only an optional subtask left",
    play(s) {
      planLikeKiro(s);
      s.checkpoint("Reject late requests", "--task", "1.1");
      s.done("1.2");
    },
    step: ["Build the return request"],
    notStep: ["property tests"],
  },
  {
    name: "Kiro, the editor marked a task as begun",
    play(s) {
      planLikeKiro(s);
      s.checkpoint("Reject late requests", "--task", "1.1");
      s.edit("tasks.md", "[ ] 1.2", "[x] 1.2");
      s.edit("tasks.md", "[ ] 2.1", "[-] 2.1");
    },
    step: ["Call the payment provider"],
    notStep: ["Reject late requests"],
    handoff: AFTER_LAST_WRITE,
  },
  {
    name: "Japanese, with a failed attempt",
    play(s) {
      s.plan("- [ ] T1 返品フォームを解析する\n- [ ] T2 返金額を計算する\n- [ ] T3 領収書を送信する\n", {
        title: "返品の受付",
        goal: "お客様が電話をかけずに返品できる。",
      });
      s.checkpoint("返品フォームを解析する");
      s.done("T1");
      s.task("start", "T2");
      s.failed("合計が一円ずれる", "税を行ごとに丸めている", "税を合計してから丸める");
    },
    step: ["税を合計してから丸める"],
    has: ["返金額を計算する", "税を行ごとに丸めている"],
  },
  {
    name: "Russian and Arabic, saved with CRLF",
    play(s) {
      s.plan("- [ ] T1 Разобрать форму возврата\n- [ ] T2 ترجمة صفحة الإرجاع\n- [ ] T3 Отправить чек\n");
      s.checkpoint("Разобрать форму возврата");
      s.edit("tasks.md", /\n/g, "\r\n");
      s.done("T1");
    },
    step: ["ترجمة صفحة الإرجاع"],
    notStep: ["Разобрать форму"],
  },
  {
    name: "the scope rules out the obvious way",
    play(s) {
      s.plan(TASKS, { more: "## Scope\n- Out: any change to the orders table, which the warehouse owns\n" });
      s.checkpoint("Compute the refund amount", "--task", "T1");
    },
    step: ["refund amount"],
    has: ["any change to the orders table"],
    // As above, the scope is in a document that handoff.md names.
    handoff: { step: ["refund amount"] },
  },
  {
    name: "no id, and a new spec beside an older one",
    play(s) {
      s.plan(SEARCH_TASKS, SEARCH);
      s.checkpoint("Rank by edit distance", "--task", "T1");
      s.plan();
    },
    resume: [],
    step: ["Parse the return form"],
    notStep: ["edit distance"],
    handoff: AFTER_LAST_WRITE,
  },
  {
    name: "no id, and the spec checkpointed last is completed",
    play(s) {
      s.plan();
      s.checkpoint("Compute the refund amount", "--task", "T1");
      s.plan(SEARCH_TASKS, SEARCH);
      s.checkpoint("Announce the search", "--task", "T1", "--task", "T2", "--status", "completed");
      s.use("shop");
    },
    resume: [],
    step: ["refund amount"],
    notStep: ["Announce the search"],
  },
  {
    name: "no id, back on the first of two branches",
    play(s) {
      s.plan(SEARCH_TASKS, SEARCH);
      s.plan();
      s.git("switch", "-qc", "returns");
      s.checkpoint("Compute the refund amount", "--task", "T1");
      s.commit("Parse the form");
      s.git("switch", "-qc", "typos");
      s.use("search");
      s.checkpoint("Rank by edit distance", "--task", "T1");
      s.commit("Index the catalogue");
      s.git("switch", "-q", "returns");
      s.use("shop");
    },
    resume: [],
    step: ["refund amount"],
    notStep: ["edit distance"],
  },
];
