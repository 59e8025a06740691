import type { Commit } from "../model/discovery.js";
import { type GitSite, git, LOG, tryGit } from "./git.js";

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
  const names = localBranches(site, "--merged=HEAD", "refs/heads/task/");
  const hasOwnCommits = (name: string): boolean =>
    /^(commit|cherry-pick|rebase|am)\b/m.test(
      tryGit(site, ["reflog", "show", "--format=%gs", `refs/heads/${name}`]) ?? "",
    );
  return names.filter((name) => name !== current && hasOwnCommits(name));
}

export function localBranches(site: GitSite, ...selection: string[]): string[] {
  const listing = git(site, ["for-each-ref", "--format=%(refname:lstrip=2)", ...selection]);
  return listing.split("\n").filter(Boolean);
}
