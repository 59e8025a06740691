import { compareTrees, type FileChange, notComparable, type Tree } from "../model/drift.js";
import { errorMessage } from "../model/errors.js";
import { maskCredentials } from "../model/privacy.js";
import type { GitSnapshot, ResumeFinding, Snapshot } from "../model/shapes.js";
import { plural, shellWord, someOf } from "../model/text.js";
import { commitsSince, commitTree, differsOnlyInLineEnds, type Scope, workStatus } from "../system/git-tree.js";
import { codeScope } from "./code-scope.js";
import { type CodeState, overlay, readCode, stillHolds } from "./snapshot.js";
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

/** `expected` is a snapshot that may still hold, which one call of git can confirm instead of three. */
export async function currentCode(workspace: Workspace, expected?: GitSnapshot): Promise<Code> {
  const scope = await codeScope(workspace);
  if (!scope) return incomparable("the checkpoint was made in a git repository, and this folder is not in one");
  try {
    const status = workStatus(scope);
    if (expected && stillHolds(scope, status, expected)) {
      return {
        print: expected.digest,
        since: ({ branch }) => ({ findings: branchDrift(branch, status.branch), changes: [] }),
      };
    }
    return comparable(scope, readCode(scope, status));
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

function only(finding: ResumeFinding): CodeDrift {
  return { findings: [finding], changes: [] };
}

/** How the code differs from a snapshot. Without `code`, it is read afresh. */
export async function codeDrift(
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
  return (code ?? (await currentCode(workspace, recorded))).since(recorded);
}

/** A detached HEAD is not another branch. */
function branchDrift(recorded: string | null, current: string | null): ResumeFinding[] {
  if (!recorded || !current || recorded === maskCredentials(current)) return [];
  const fix = `ask: switch or continue? To switch: git switch -- ${shellWord(recorded)}`;
  return [{ code: "branch_changed", message: `the checkpoint was on branch ${recorded}, and this is ${current}`, fix }];
}

function compareCode(scope: Scope, recorded: GitSnapshot, { snapshot: current, tree }: CodeState): CodeDrift {
  const findings = branchDrift(recorded.branch, current.branch);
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
