import type { FormatDefinition } from "../reading/format.js";
import type { SourceFolder } from "../reading/source.js";
import { backlog } from "./backlog.js";
import { beads } from "./beads/format.js";
import { devWorkflow } from "./dev-workflow/format.js";
import { dotSpec } from "./dot-spec/format.js";
import { kiro } from "./kiro.js";
import { openspec } from "./openspec.js";
import { plan } from "./plan/format.js";
import { speckit } from "./speckit.js";
import { taskmaster } from "./taskmaster.js";
import { workflowState } from "./workflow-state/format.js";

/** A folder outside every tool's home goes to the last format whose signs it has, so common signs come first. */
export const FORMATS = {
  taskmaster,
  beads,
  kiro,
  speckit,
  openspec,
  "workflow-state": workflowState,
  "dev-workflow": devWorkflow,
  "dot-spec": dotSpec,
  plan,
  backlog,
};

export type Format = keyof typeof FORMATS;

export const FORMAT_ENTRIES = Object.entries(FORMATS) as [Format, FormatDefinition][];

export interface Source extends SourceFolder {
  format: Format;
}

/** The folders that mark a project. `specs` is too common a name for that. */
export const TOOL_FOLDERS = FORMAT_ENTRIES.flatMap(([, { homes = [], whole }]) => whole ?? homes)
  .map((path) => path.split("/")[0])
  .filter((name) => name !== "specs");

/** `.kiro, .specify or .spec` */
export const KNOWN_FOLDERS = FORMAT_ENTRIES.flatMap(([, { knownBy }]) => knownBy)
  .join(", ")
  .replace(/, (?!.*,)/, " or ");
