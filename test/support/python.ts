import { project, SPEC } from "./project.js";

export const pythonEntry = (at, type, next, extra = "") =>
  `\n### ${at} ${type}\n- batch: B1\n- status: ${type === "blocked" ? "blocked" : "in_progress"}\n- phase: execution\n- next_action: ${next}\n- completed: None\n${extra || "- blocker: None\n"}`;

export const pythonHandoff = ({ next, blockers = ["None"], history = "" }) => `# Handoff

## Current Status
- status: in_progress
- phase: execution
- current_batch: B1
- updated_at: 2026-03-01T09:30:00Z

## Checkpoint Type
- done

## Completed This Round
- None

## Current Blockers
${blockers.map((blocker) => `- ${blocker}`).join("\n")}

## Failed Attempts And Corrections
- failure: None
- cause: None
- correction: None

## Next Exact Action
- ${next}

## Evidence
- None

## Resume Order
1. Read \`handoff.md\`

## Notes For Next Session
- The kiln is slow to heat.

## Checkpoint History
${history}`;

export const PYTHON_META = {
  spec_id: "demo",
  title: "Fire the kiln",
  spec_kind: "mixed",
  status: "in_progress",
  phase: "execution",
  current_batch: "B1",
  next_action: "Load shelf 8",
  complexity_reasons: [],
  deliverables: [],
  blockers: [],
  last_checkpoint_type: "done",
  last_checkpoint_at: "2026-03-01T09:38:00Z",
  last_actor: "specctl",
  last_updated_files: ["meta.json"],
  created_at: "2026-03-01T09:00:00Z",
  updated_at: "2026-03-01T09:38:00Z",
  archive: { is_archived: false, archived_at: null },
};

export const PYTHON_HISTORY = Array.from({ length: 8 }, (_, index) =>
  pythonEntry(`2026-03-01T09:3${index + 1}:00Z`, "done", `Load shelf ${index + 1}`),
).join("");

/** The files of a spec with eight checkpoints, in the format of specctl.py. */
export function pythonFiles(meta = {}, folder = SPEC) {
  return {
    [`${folder}/meta.json`]: `${JSON.stringify({ ...PYTHON_META, ...meta }, null, 2)}\n`,
    [`${folder}/handoff.md`]: pythonHandoff({ next: "Load shelf 8", history: PYTHON_HISTORY }),
    [`${folder}/tasks.md`]:
      "# Tasks\n\n## Current Batch\n- batch_id: B1\n\n## Phase 1\n\n### Batch B1\n- [x] T1 Glaze\n- [ ] T2 Fire\n\n## Completed Batches\n- [ ] B1\n",
    [`${folder}/requirements.md`]: "# Requirements\n",
    [`${folder}/design.md`]: "# Design\n",
    [`${folder}/notes.md`]: "# Notes\n",
  };
}

export const pythonProject = (meta) => project(pythonFiles(meta));
