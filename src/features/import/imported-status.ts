import { clip } from "../../base/text/text.js";
import { FIRST_ACTION, PLANNING_ACTIONS, REVIEW_ACTION } from "../../spec/lifecycle/next-action.js";
import { obstaclesToCompletion } from "../../spec/lifecycle/status.js";
import { inferStatus } from "../../spec/lifecycle/supported-status.js";
import type { Phase, Status } from "../../spec/schema/shapes.js";
import type { TasksDocument } from "../../spec/tasks/document.js";
import { buildQueue, whyNothingIsReady } from "../../spec/tasks/queue.js";
import { isDone, isOwed, reachedGate, type SpecTasks, taskTitle } from "../../spec/tasks/tasks.js";
import type { ForeignSpec } from "./reading/source.js";

export interface ImportedStatus {
  status: Status;
  phase: Phase;
  /** Why the source's word that the work is finished was not taken. */
  doubt?: string;
}

/** The recorded phase, or else the one that the documents show. `completed` has the same guard as anywhere. */
export function importedStatus(spec: ForeignSpec, plan: SpecTasks): ImportedStatus {
  const inferred = inferStatus({ hasDesign: spec.documents.has("design.md"), tasks: plan.tasks.tasks });
  const { phase = inferred.phase, features = [] } = spec;
  if (phase === "done") {
    const unfinishedFeatures = features.filter((feature) => feature.phase !== "done").map(({ name }) => name);
    const [obstacle] = obstaclesToCompletion(plan, { blockers: spec.stop?.blockers ?? [], unfinishedFeatures });
    return obstacle ? { status: "review", phase: "review", doubt: obstacle.message } : { status: "completed", phase };
  }
  if (phase === "review") return { status: "review", phase };
  const isUnderWay =
    phase === "execution" && (phase !== inferred.phase || spec.stop !== undefined || features.length > 0);
  if (isUnderWay) return { status: "in_progress", phase };
  return { status: inferred.status === "review" ? "in_progress" : inferred.status, phase };
}

/** The next action where the source recorded none. `feature` is the first that is unfinished. */
export function firstAction(
  { documents }: ForeignSpec,
  plan: SpecTasks & { tasks: TasksDocument },
  status: Status,
  feature: string | undefined,
): string {
  const { id, tasks } = plan;
  if (status === "completed") return "None: the work was finished before it was imported";
  const queue = buildQueue(plan, { claims: new Map(), retryCap: 1, awaitedSpecs: [] });
  const owed = queue.ready.filter(isOwed);
  const task = owed.find(({ mark }) => mark === "-") ?? owed[0];
  if (task) return clip(taskTitle(task), 600);
  const gate = reachedGate(plan);
  if (gate) return `Ask a person to approve gate ${gate.id}: ${clip(gate.text, 400)}`;
  if (tasks.tasks.some(isOwed)) return `Untangle the tasks, of which none is ready: ${whyNothingIsReady(plan, queue)}`;
  if (feature) return `Work on the feature ${feature}: specctl resume ${feature}`;
  if (status === "review" || tasks.tasks.some(isDone)) return `${REVIEW_ACTION} ${id}`;
  if (queue.ready[0]) return clip(taskTitle(queue.ready[0]), 600);
  if (tasks.markupFindings[0])
    return `Mend the markup at line ${tasks.markupFindings[0].line} of tasks.md, which hides its tasks`;
  if (documents.has("tasks.md")) return PLANNING_ACTIONS.boxes;
  if (documents.has("design.md")) return PLANNING_ACTIONS.tasks;
  return documents.has("requirements.md") ? PLANNING_ACTIONS.design : FIRST_ACTION;
}
