import { escapeMarkdown } from "../../../base/markdown/escape.js";
import { maskCredentials } from "../../../base/masking/credentials.js";
import { clip, oneLine } from "../../../base/text/text.js";
import { ago } from "../../../base/text/time.js";
import { candidateSpecs } from "../../../store/read/choose-spec.js";
import { readSpec } from "../../../store/read/read-spec.js";
import { summarise } from "../../../store/read/summary.js";
import type { SpecFolder } from "../../../store/workspace/locate.js";
import { interruptedAt } from "../../../store/workspace/session-marks.js";
import type { Workspace } from "../../../store/workspace/workspace.js";
import { resume } from "../../resume/index.js";

/** With the clipping below, this keeps the list within every host's limit on context. */
const MOST_SPECS = 15;

/**
 * The brief, or a line for each spec where it is not clear which is meant; null without a spec. It writes nothing
 * and runs nothing. It is worded as facts, since hosts take context that gives orders for prompt injection.
 */
export async function startSession(workspace: Workspace): Promise<string | null> {
  const candidates = await candidateSpecs(workspace);
  const [first, second] = candidates;
  if (!first) return null;
  if (!second) {
    const { brief } = (await resume(workspace, { id: first.id })).data;
    return `This project tracks long work with specctl. \`specctl resume\` gives this brief:\n\n${brief}`;
  }
  const rest = candidates.length - MOST_SPECS;
  return [
    `This project has ${candidates.length} active specs. \`specctl resume <id>\` gives the brief of one.`,
    ...candidates
      .slice(0, MOST_SPECS)
      .map((folder) => `- ${escapeMarkdown(folder.id)}: ${describe(workspace, folder)}`),
    ...(rest > 0 ? [`- … and ${rest} more: specctl list`] : []),
  ].join("\n");
}

function describe(workspace: Workspace, folder: SpecFolder): string {
  const shown = (text: string, bytes: number): string => clip(escapeMarkdown(maskCredentials(text)), bytes);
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
