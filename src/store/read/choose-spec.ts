import { existsSync } from "node:fs";
import { join } from "node:path";
import { orElse, SpecctlError } from "../../base/errors/errors.js";
import { someOf } from "../../base/text/text.js";
import { isFolderName } from "../../spec/lifecycle/spec-id.js";
import { fromRoot, isWithin } from "../../system/files/paths.js";
import { requireFolder, type SpecFolder, specFolders } from "../workspace/locate.js";
import { hiddenSpecs } from "../workspace/sparse.js";
import type { Workspace } from "../workspace/workspace.js";
import { inspectSpec, JOURNAL, readSpec, type Spec } from "./read-spec.js";

/** The specs that a command without an id could mean. Exactly one means that it is chosen. */
export async function candidateSpecs(workspace: Workspace): Promise<SpecFolder[]> {
  const { env, cwd, specsDir } = workspace;
  const standingIn = isWithin(specsDir, cwd)
    ? /^(?:active|archive)\/([^/]+)/.exec(fromRoot(specsDir, cwd))?.[1]
    : undefined;
  const named = env.SPECCTL_SPEC || standingIn;
  if (named) return [requireFolder(workspace, named)];
  // Switching branches leaves a spec's folder behind where it held a file that git ignores.
  const active = specFolders(workspace, ["active"]).filter(({ dir }) =>
    ["meta.json", JOURNAL, "handoff.md", "tasks.md"].some((name) => existsSync(join(dir, name))),
  );
  if (active.length < 2 || !workspace.gitTop) return active;
  // Where git fails or hangs, all the specs are candidates.
  const branch = await import("../../system/git/run-git.js")
    .then(({ git }) => git(workspace, ["branch", "--show-current"]).trim())
    .catch(() => undefined);
  const here = branch ? active.filter((folder) => lastBranchOf(workspace, folder) === branch) : [];
  return here.length === 1 ? here : [...here, ...active.filter((folder) => !here.includes(folder))];
}

function lastBranchOf(workspace: Workspace, folder: SpecFolder): string | null | undefined {
  return orElse(undefined, () => inspectSpec(workspace, folder).state.checkpoint?.snapshot?.git?.branch);
}

export async function chooseSpec(workspace: Workspace, id: string | undefined): Promise<SpecFolder> {
  try {
    return await folderMeant(workspace, id);
  } catch (error) {
    if (!(error instanceof SpecctlError) || !["not_found", "no_spec"].includes(error.code)) throw error;
    const hidden = id === undefined || isFolderName(id) ? await hiddenSpecs(workspace, id) : undefined;
    throw hidden ? new SpecctlError(error.code, hidden.message, hidden.fix) : error;
  }
}

/** The spec that is meant, read whole. */
export async function openSpec(workspace: Workspace, id: string | undefined): Promise<Spec> {
  return readSpec(workspace, await chooseSpec(workspace, id));
}

async function folderMeant(workspace: Workspace, id: string | undefined): Promise<SpecFolder> {
  if (id !== undefined) return requireFolder(workspace, id);
  const [only, ...others] = await candidateSpecs(workspace);
  if (!only)
    throw new SpecctlError(
      "no_spec",
      "there is no active spec",
      'start one with specctl init <id> --title "…", or bring in those of another tool with specctl import',
    );
  if (others.length === 0) return only;
  const choices = someOf(
    [only, ...others].map((folder) => folder.id),
    20,
  );
  throw new SpecctlError("ambiguous_spec", `several specs are active: ${choices}`, "name one, or set SPECCTL_SPEC");
}
