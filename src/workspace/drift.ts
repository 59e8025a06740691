import { changeFinding, compareTrees, type FileChange, lostKeyFileFinding, type Tree } from "../model/drift.js";
import { errorMessage } from "../model/errors.js";
import type { GitSnapshot, ResumeFinding, Snapshot } from "../model/shapes.js";
import { plural, shellWord, someOf } from "../model/text.js";
import { commitsSince, commitTree, differsOnlyInLineEnds, type Scope } from "../system/git-tree.js";
import { codeScope } from "./code-scope.js";
import { fromRoot } from "./paths.js";
import type { Reading } from "./read-spec.js";
import { type CodeState, hashPaths, hashPremises, overlay, PREMISES, readCode } from "./snapshot.js";
import type { Workspace } from "./workspace.js";

const MAX_COMMITS = 20;

interface CodeDrift {
  findings: ResumeFinding[];
  changes: FileChange[];
}

/** The code as it was at one moment, to compare any number of checkpoints with. */
export interface Code {
  /** Two readings with the same print give the same drift. */
  print: string;
  since(recorded: GitSnapshot): CodeDrift;
}

export async function currentCode(workspace: Workspace): Promise<Code> {
  const scope = await codeScope(workspace);
  if (!scope) return incomparable("the checkpoint was made in a git repository, and this folder is not in one");
  try {
    return comparable(scope, readCode(scope));
  } catch (error) {
    return incomparable(errorMessage(error));
  }
}

function incomparable(reason: string): Code {
  return { print: reason, since: () => only(notComparable(reason)) };
}

function comparable(scope: Scope, state: CodeState): Code {
  const printOf = ({ branch, commit, digest }: GitSnapshot): string => `${branch} ${commit} ${digest}`;
  // A comparison runs git, and many checkpoints record the same code.
  const known = new Map<string, CodeDrift>();
  return {
    print: printOf(state.snapshot),
    since(recorded) {
      const drift = known.get(printOf(recorded)) ?? compareCode(scope, recorded, state);
      known.set(printOf(recorded), drift);
      return drift;
    },
  };
}

/** What differs, by content, between the working tree and the last checkpoint. Without `code`, it is read afresh. */
export async function findDrift(workspace: Workspace, spec: Reading, code?: Code): Promise<ResumeFinding[]> {
  const { checkpoint, last_checkpoint_at } = spec.state;
  const snapshot = checkpoint?.snapshot;
  if (!snapshot)
    return last_checkpoint_at
      ? [
          notComparable(
            `the last checkpoint came from ${checkpoint?.source ?? "another tool"}, which recorded no files`,
          ),
        ]
      : [];
  const { findings, changes } = await codeDrift(workspace, snapshot, code);
  const keyFiles = keyFileDrift(workspace, spec, snapshot, changes);
  const named = new Set(keyFiles.map(({ path }) => path));
  const others = changes.filter((change) => !named.has(change.kind === "renamed" ? change.from : change.path));
  return [...keyFiles, ...premiseDrift(workspace, spec, snapshot), ...findings, ...others.map(changeFinding)];
}

function notComparable(message: string): ResumeFinding {
  return { code: "not_comparable", message, fix: "check the evidence yourself, then record a checkpoint" };
}

function only(finding: ResumeFinding): CodeDrift {
  return { findings: [finding], changes: [] };
}

async function codeDrift(
  workspace: Workspace,
  { git: recorded, git_failed }: Snapshot,
  code?: Code,
): Promise<CodeDrift> {
  if (git_failed) return only(notComparable("git failed at the checkpoint, so the code was not recorded"));
  if (!recorded)
    return only({
      code: "no_git",
      message: "there was no git to compare, so only key files and the spec's documents were checked",
    });
  return (code ?? (await currentCode(workspace))).since(recorded);
}

function compareCode(scope: Scope, recorded: GitSnapshot, { snapshot: current, tree }: CodeState): CodeDrift {
  const findings: ResumeFinding[] = [];
  if (recorded.branch && current.branch && recorded.branch !== current.branch) {
    const fix = `ask: switch or continue? To switch: git switch -- ${shellWord(recorded.branch)}`;
    findings.push({
      code: "branch_changed",
      message: `the checkpoint was on branch ${recorded.branch}, and this is ${current.branch}`,
      fix,
    });
  }
  if (recorded.digest === current.digest) return { findings, changes: [] };

  const listed = Object.entries(recorded.uncommitted).filter(([path]) => !scope.ignores(path));
  const committed = recorded.commit === null ? new Map<string, string>() : commitTree(scope, recorded.commit);
  const whole = committed && !recorded.partial ? overlay(committed, listed) : null;
  const before = whole ?? overlay(new Map(tree), listed);
  const changes = realChanges(scope, before, tree);
  if (!whole) {
    const cause = committed ? "too many files were uncommitted" : "the checkpoint's commit is not in this clone";
    findings.push({
      code: "code_changed",
      message: `the code differs from the checkpoint, but not every file can be named: ${cause}`,
      fix: "review the recent history and git status",
    });
  }
  const commits =
    recorded.commit === current.commit || changes.length === 0
      ? null
      : commitsSince(scope, recorded.commit, MAX_COMMITS + 1);
  if (commits?.length) {
    const count = commits.length > MAX_COMMITS ? `over ${MAX_COMMITS} commits` : plural(commits.length, "commit");
    findings.push({
      code: "commits_since",
      message: `${count} since: ${someOf(commits.slice(0, MAX_COMMITS), 5)}`,
      fix: `git log ${recorded.commit ? `${recorded.commit.slice(0, 12)}..` : ""}HEAD`,
    });
  }
  return { findings, changes };
}

function realChanges(scope: Scope, before: Tree, after: Tree): FileChange[] {
  return compareTrees(before, after).filter(
    ({ kind, path }) => kind !== "changed" || !differsOnlyInLineEnds(scope, path, before.get(path) ?? ""),
  );
}

function keyFileDrift(
  workspace: Workspace,
  spec: Reading,
  { key_files: recorded }: Snapshot,
  changes: readonly FileChange[],
): ResumeFinding[] {
  // Archiving moves the spec's own files, which is no loss.
  const formerFolder = `${fromRoot(workspace.root, workspace.specsDir)}/active/${spec.id}/`;
  const paths = Object.keys(recorded).filter((path) => spec.location === "active" || !path.startsWith(formerFolder));
  return Object.entries(hashPaths(workspace, paths)).flatMap(([path, hash]) => {
    if (hash === null) return lostKeyFileFinding(path, changes);
    return hash === recorded[path]
      ? []
      : { ...changeFinding({ kind: "changed", path }), message: `key file ${path} was changed` };
  });
}

function premiseDrift(workspace: Workspace, spec: Reading, { documents: recorded }: Snapshot): ResumeFinding[] {
  const current = hashPremises(workspace, spec);
  return PREMISES.filter((name) => current[name] !== null && current[name] !== recorded[name]).map((name) => ({
    code: "document_changed",
    message: `${spec.path}/${name} was edited`,
    path: `${spec.path}/${name}`,
    fix: "read it again, and check that the next action still follows from it",
  }));
}
