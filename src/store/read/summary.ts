import type { PhaseRecord } from "../../spec/journal/phases.js";
import { isStale } from "../../spec/lifecycle/status.js";
import type { SpecSummary } from "../../spec/schema/shapes.js";
import { progressOf } from "../../spec/tasks/tasks.js";
import type { Workspace } from "../workspace/workspace.js";
import type { PartialSpec } from "./read-spec.js";
import { type Feature, featuresOf } from "./related.js";
import type { SpecSketch } from "./settled-spec.js";

/** Names a spec. Without an id: `SPECCTL_SPEC`, the folder of `cwd`, the only active spec, or the only one on this branch. */
export interface SpecInput {
  id?: string;
}

export function summarise({ settings, now }: Workspace, { id, location, path, state, tasks }: SpecSketch): SpecSummary {
  return {
    id,
    title: state.title,
    kind: state.spec_kind,
    location,
    path,
    status: state.status,
    phase: state.phase,
    batch: state.current_batch,
    next_action: state.next_action,
    blockers: state.blockers,
    last_checkpoint:
      state.last_checkpoint_at === null ? null : { type: state.last_checkpoint_type, at: state.last_checkpoint_at },
    stale: isStale(state, settings.stale_hours, now()),
    tasks: progressOf(tasks?.tasks ?? []),
    parent: state.parent,
    after: state.after,
    updated_at: state.head.at,
  };
}

export interface SpecStatus extends SpecSummary {
  features: Feature[];
  phases: PhaseRecord[];
}

export function statusOf(workspace: Workspace, spec: PartialSpec): SpecStatus {
  return { ...summarise(workspace, spec), features: featuresOf(workspace, spec), phases: spec.state.phases };
}
