import { oneLine } from "../../base/text/text.js";
import { ago } from "../../base/text/time.js";
import { command } from "../../cli/kit/define-command.js";
import type { Terminal } from "../../cli/kit/terminal.js";
import { describePhase } from "../../spec/journal/phases.js";
import { type SpecStatus, status } from "./status.js";

export const statusCommand = command({
  usage: "status [id]",
  summary: "Show a spec's state as key: value lines",
  examples: ["specctl status billing-export"],
  run: status,
  present: (spec, terminal) => [
    ...fields(spec, terminal).map(([key, value]) => `${terminal.paint("dim", `${key}:`)} ${oneLine(value ?? "None")}`),
    terminal.paint("dim", "blockers:"),
    ...spec.blockers.map((blocker) => `- ${terminal.paint("red", oneLine(blocker))}`),
    ...terminal.hint(`specctl resume ${oneLine(spec.id)}`),
  ],
});

/** Scripts written for specctl.py read the first nine, and the blockers at the end. */
function fields(spec: SpecStatus, terminal: Terminal): [string, string | null | undefined][] {
  const at = spec.last_checkpoint?.at;
  const extra = (key: string, values: readonly string[]): [string, string][] => values.map((value) => [key, value]);
  return [
    ["spec_id", spec.id],
    ["title", spec.title],
    ["location", spec.location],
    ["status", spec.status],
    ["phase", spec.phase],
    ["current_batch", spec.batch],
    ["next_action", spec.next_action],
    ["last_checkpoint_type", spec.last_checkpoint?.type],
    ["last_checkpoint_at", at && terminal.interactive ? `${at} (${ago(at, terminal.now)})` : at],
    ["tasks", terminal.progress(spec.tasks)],
    ...extra("parent", spec.parent ? [spec.parent] : []),
    ...extra("after", spec.after),
    ...extra(
      "feature",
      spec.features.map(({ id, state, tasks }) => `${id} ${state}, ${terminal.progress(tasks)}`),
    ),
    ...extra("stage", spec.features.length > 0 ? spec.phases.map(describePhase) : []),
  ];
}
