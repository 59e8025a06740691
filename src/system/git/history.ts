import { type GitSite, git, LOG, tryGit } from "./run-git.js";

export interface Commit {
  id: string;
  message: string;
  files: string[];
}

const MAX_COMMITS = 2000;

/** The latest commits, newest first, with their files from the root. */
export function recentCommits(site: GitSite, since: Date | undefined): Commit[] {
  const options = ["--name-only", "--no-renames", "--relative", "--format=%x01%h%x00%B", `--max-count=${MAX_COMMITS}`];
  const log = git(site, [...LOG, ...options, ...(since ? [`--since=${since.toISOString()}`] : []), "HEAD", "--"]);
  return log
    .split("\x01")
    .slice(1)
    .map((record) => {
      const [id = "", message = "", ...files] = record.split("\0");
      return { id, message, files: files.map((file) => file.replace(/^\n/, "")).filter(Boolean) };
    });
}

/** The `task/…` branches whose commits are all in HEAD. One that was only just made has none, and does not count. */
export function mergedTaskBranches(site: GitSite, current: string | null): string[] {
  const names = localBranches(site, "--merged=HEAD", "refs/heads/task/").map(({ name }) => name);
  const hasOwnCommits = (name: string): boolean =>
    /^(commit|cherry-pick|rebase|am)\b/m.test(
      tryGit(site, ["reflog", "show", "--format=%gs", `refs/heads/${name}`]) ?? "",
    );
  return names.filter((name) => name !== current && hasOwnCommits(name));
}

export interface Branch {
  name: string;
  tip: string;
  /** The folder in which it is checked out; empty where it is in none. */
  worktree: string;
}

export function localBranches(site: GitSite, ...selection: string[]): Branch[] {
  const format = "--format=%(refname:lstrip=2)%00%(objectname)%00%(worktreepath)";
  const lines = git(site, ["for-each-ref", format, ...selection])
    .split("\n")
    .filter(Boolean);
  return lines.map((line) => line.split("\0")).map(([name = "", tip = "", worktree = ""]) => ({ name, tip, worktree }));
}

/** True when all of a branch came into the current one by a merge. A branch that was cut from it has its commits too. */
export function wasMergedInto(site: GitSite, { name, tip }: Branch, current: string): boolean {
  if (tryGit(site, ["merge-base", "--is-ancestor", tip, "HEAD"]) === null) return false;
  const merges = git(site, ["rev-list", "--merges", "--parents", "--first-parent", `${tip}..HEAD`]).split("\n");
  if (merges.some((line) => line.split(" ").indexOf(tip) > 1)) return true;
  const moves = tryGit(site, ["reflog", "show", "--format=%H %gs", `refs/heads/${current}`, "--"]) ?? "";
  return moves.includes(`${tip} merge ${name}: Fast-forward`);
}
