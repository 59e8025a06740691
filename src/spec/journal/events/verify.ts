import { plural } from "../../../base/text/text.js";
import { describeRun } from "../../proof/runs.js";
import type { EventKind } from "../event-kind.js";
import { recordProofs } from "../task-record.js";

export const verify: EventKind<"verify"> = {
  apply(state, { proofs, runs, git_digest }) {
    // Another branch may have reopened a task meanwhile.
    const standing = proofs.filter(({ task }) => state.tasks.get(task)?.mark === "x");
    recordProofs(state, standing, runs, git_digest);
  },
  describe: ({ passed, runs }) => ({
    headline: `verify: ${plural(passed, "task")} passed`,
    details: { verify: runs.map(describeRun) },
  }),
};
