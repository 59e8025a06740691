import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Check } from "../model/check.js";
import { toFailure } from "../model/errors.js";
import type { Outcome } from "../model/outcome.js";
import { plural, shellWord, someOf } from "../model/text.js";
import { tryGit } from "../system/git.js";
import { commit } from "../workspace/commit.js";
import { withLocalLock } from "../workspace/local.js";
import { hasTwin, LOCATIONS, requireFolder, type SpecFolder, specFolders } from "../workspace/locate.js";
import { lockKind } from "../workspace/lock.js";
import { fromRoot } from "../workspace/paths.js";
import { readFolder } from "../workspace/read-file.js";
import { readSpec, type Spec } from "../workspace/read-spec.js";
import { hasUnionMerge, missingParts, scaffold } from "../workspace/scaffold.js";
import { SETTINGS_FILE, unknownSettings } from "../workspace/settings.js";
import type { Workspace } from "../workspace/workspace.js";
import { discard, TEMPORARY_SUFFIX } from "../workspace/write-file.js";
import { archive } from "./archive.js";
import { importHint } from "./import-hint.js";
import { checkAgents } from "./setup/check.js";

export interface Diagnosis {
  checks: Check[];
  /** What `fix` mended. */
  fixed: string[];
  lock: "kernel" | "portable";
}

/** A check that `doctor --fix` can act on. */
type Mendable = Check & { mend?: () => Promise<unknown> };

const FIX = "specctl doctor --fix";

/** Checks the workspace and the machine, and with `fix` mends what needs no judgement. */
export async function doctor(
  workspace: Workspace,
  { fix = false }: { fix?: boolean } = {},
): Promise<Outcome<Diagnosis>> {
  const fixed: string[] = [];
  for (const { mend, message } of fix ? await examine(workspace) : []) {
    if (!mend) continue;
    await mend();
    fixed.push(message);
  }
  const checks = (await examine(workspace)).map(({ mend: _, ...check }) => check);
  const errors = checks.filter(({ level }) => level === "error");
  const failure = errors[0] && {
    code: "unhealthy",
    message: `${plural(errors.length, "problem")} found`,
    fix: errors[0].fix ?? FIX,
  };
  return { data: { checks, fixed, lock: lockKind() }, warnings: [], failure };
}

async function examine(workspace: Workspace): Promise<Mendable[]> {
  const folders = specFolders(workspace);
  const hint = importHint(workspace);
  const troubles = folders.flatMap((folder) => checkSpec(workspace, folder));
  const readable = folders.length - troubles.filter(({ level }) => level === "error").length;
  return [
    ...checkLayout(workspace),
    ...unknownSettings(workspace.settings).map(
      (key): Check => ({
        level: "warning",
        code: "unknown_setting",
        message: `${SETTINGS_FILE} has the key "${key}", which does nothing`,
        fix: "correct or remove it",
      }),
    ),
    ...(hint ? [{ level: "warning" as const, ...hint }] : []),
    checkLock(),
    checkGit(workspace),
    ...checkStaging(workspace),
    ...(await checkAgents(workspace)),
    ...troubles,
    { level: "ok", code: "specs", message: `${plural(readable, "spec")} can be read` },
  ];
}

function checkLayout(workspace: Workspace): Mendable[] {
  const { root, specsDir } = workspace;
  const mend = (): Promise<void> => scaffold(workspace);
  if (!LOCATIONS.some((name) => existsSync(join(specsDir, name)))) {
    return [
      {
        level: "error",
        code: "no_workspace",
        message: `there is no ${fromRoot(root, specsDir)}/active here`,
        fix: `specctl init <id> --title "…", or ${FIX}`,
        mend,
      },
    ];
  }
  const missing = missingParts(workspace).map((path) => fromRoot(root, path));
  const layout: Mendable =
    missing.length > 0
      ? { level: "warning", code: "missing_parts", message: `missing: ${someOf(missing)}`, fix: FIX, mend }
      : { level: "ok", code: "layout", message: "the specs and steering folders are complete" };
  if (!workspace.gitTop || hasUnionMerge(workspace)) return [layout];
  return [
    layout,
    {
      level: "warning",
      code: "no_union_merge",
      message: `${fromRoot(root, specsDir)}/.gitattributes does not merge journals by union`,
      fix: FIX,
      mend,
    },
  ];
}

function checkLock(): Check {
  const message =
    lockKind() === "kernel"
      ? "the kernel lock is in use"
      : "the portable fallback lock is in use, since the native addon can't load here";
  return { level: "ok", code: "lock", message };
}

function checkGit(workspace: Workspace): Check {
  if (!workspace.gitTop)
    return {
      level: "ok",
      code: "git",
      message: "this is not a git repository, so resume compares key files and documents only",
    };
  if (tryGit(workspace, ["rev-parse", "--git-dir"]) !== null)
    return { level: "ok", code: "git", message: "git works, so resume compares the code" };
  return {
    level: "warning",
    code: "git",
    message: "git fails here, so resume can't compare the code",
    fix: "check that git status works in this folder",
  };
}

function checkStaging(workspace: Workspace): Mendable[] {
  const staging = join(workspace.localDir, "staging");
  return readFolder(workspace.root, staging).map(({ name }) => ({
    level: "warning",
    code: "leftover",
    message: `an interrupted init or import left ${fromRoot(workspace.root, join(staging, name))}`,
    fix: FIX,
    // Under the lock, in case its writer is only slow.
    mend: () => withLocalLock(workspace, name, () => discard(join(staging, name))),
  }));
}

function checkSpec(workspace: Workspace, folder: SpecFolder): Mendable[] {
  try {
    return troublesOf(workspace, readSpec(workspace, folder));
  } catch (error) {
    return [{ level: "error", ...toFailure(error) }];
  }
}

function troublesOf(workspace: Workspace, spec: Spec): Mendable[] {
  const { id, dir, path } = spec;
  const trouble = (code: string, message: string, mend: Mendable["mend"]): Mendable => ({
    level: "warning",
    code,
    message,
    fix: FIX,
    mend,
  });
  if (hasTwin(workspace, spec)) {
    const message = `${id} is both active and archived; the active one is used`;
    return spec.location === "active"
      ? [
          {
            level: "warning",
            code: "duplicate_spec",
            message,
            fix: `specctl repair ${shellWord(id)} if a merge did this; otherwise rename one`,
          },
        ]
      : [];
  }
  const leftovers = readFolder(workspace.root, dir).filter(({ name }) => name.endsWith(TEMPORARY_SUFFIX));
  const troubles = leftovers.map(({ name }) =>
    trouble("leftover", `a crash left ${path}/${name}`, () =>
      withLocalLock(workspace, id, () => discard(join(dir, name))),
    ),
  );
  const isHalfMoved =
    (spec.location === "archive") !== spec.meta.archive.is_archived &&
    spec.unrecorded.some(({ event }) => event === "archive" || event === "restore");
  if (spec.location === "active" && spec.state.status === "archived") {
    troubles.push(
      trouble("unfinished_archive", `${id} has the status archived, but was never moved`, () =>
        archive(workspace, { id }),
      ),
    );
  } else if (spec.pending.length > 0 || spec.journal.torn || isHalfMoved) {
    const finish = (): Promise<unknown> =>
      withLocalLock(workspace, id, () => commit(workspace, readSpec(workspace, requireFolder(workspace, id)), []));
    troubles.push(
      trouble("unfinished_write", `the last ${isHalfMoved ? "move of" : "write to"} ${id} was not finished`, finish),
    );
  }
  return troubles;
}
