import { inert } from "../../documents/inert.js";
import type { Outcome } from "../../model/outcome.js";
import { maskCredentials } from "../../model/privacy.js";
import { clip, oneLine } from "../../model/text.js";
import { ago } from "../../model/time.js";
import { candidateSpecs } from "../../workspace/choose-spec.js";
import type { SpecFolder } from "../../workspace/locate.js";
import { readSpec } from "../../workspace/read-spec.js";
import { interruptedAt } from "../../workspace/session-marks.js";
import type { Workspace } from "../../workspace/workspace.js";
import { resume } from "../resume.js";
import { summarise } from "../summary.js";

/** With the clipping below, this keeps the list within every host's limit on context. */
const MOST_SPECS = 15;

export interface SessionStart {
  /** What a new session should know. Null when there is no active spec. */
  context: string | null;
}

/** The brief, or a line for each spec where it is not clear which is meant. It writes nothing and runs nothing. */
export async function startSession(workspace: Workspace): Promise<Outcome<SessionStart>> {
  return { data: { context: await contextFor(workspace, await candidateSpecs(workspace)) }, warnings: [] };
}

// Worded as facts: hosts take context that gives orders for prompt injection.
async function contextFor(workspace: Workspace, candidates: readonly SpecFolder[]): Promise<string | null> {
  const [first, second] = candidates;
  if (!first) return null;
  if (!second) {
    const { brief } = (await resume(workspace, { id: first.id })).data;
    return `This project tracks long work with specctl. \`specctl resume\` gives this brief:\n\n${brief}`;
  }
  const rest = candidates.length - MOST_SPECS;
  return [
    `This project has ${candidates.length} active specs. \`specctl resume <id>\` gives the brief of one.`,
    ...candidates.slice(0, MOST_SPECS).map((folder) => `- ${inert(folder.id)}: ${describe(workspace, folder)}`),
    ...(rest > 0 ? [`- … and ${rest} more: specctl list`] : []),
  ].join("\n");
}

function describe(workspace: Workspace, folder: SpecFolder): string {
  const shown = (text: string, bytes: number): string => clip(inert(maskCredentials(text)), bytes);
  try {
    const spec = readSpec(workspace, folder);
    const { title, status, tasks, last_checkpoint, next_action } = summarise(workspace, spec);
    const facts = [
      status,
      tasks.total > 0 ? `${tasks.done}/${tasks.total} tasks` : "no tasks",
      last_checkpoint ? `checkpoint ${ago(last_checkpoint.at, workspace.now())}` : "no checkpoint",
      ...(interruptedAt(workspace, spec) ? ["interrupted"] : []),
    ];
    return `${shown(title, 80)} (${facts.join(", ")})${next_action ? `. Next: ${shown(next_action, 140)}` : ""}`;
  } catch {
    return `it can't be read; \`specctl validate ${oneLine(folder.id)}\` says why`;
  }
}
