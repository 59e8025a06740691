import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { SpecctlError } from "../../base/errors/errors.js";
import { type GitSite, git, tryGit } from "./run-git.js";

/** A text kept on a git remote, as the message of the commit that a ref points to. */
export interface RemoteValue {
  /** Empty where the ref does not exist. */
  id: string;
  text: string;
}

const AUTHOR = {
  GIT_AUTHOR_NAME: "specctl",
  GIT_AUTHOR_EMAIL: "",
  GIT_COMMITTER_NAME: "specctl",
  GIT_COMMITTER_EMAIL: "",
};

/** Lets git keep new objects in a temporary folder, so that `.git` stays as it is, and may be read-only. */
function withScratchObjects<Result>(site: GitSite, work: (scratch: GitSite, folder: string) => Result): Result {
  const own = resolve(site.root, git(site, ["rev-parse", "--git-path", "objects"]).trimEnd());
  const folder = mkdtempSync(join(tmpdir(), "specctl-"));
  try {
    mkdirSync(join(folder, "info"));
    writeFileSync(join(folder, "info", "alternates"), `${own}\n`);
    return work({ ...site, env: { ...site.env, ...AUTHOR, GIT_OBJECT_DIRECTORY: folder } }, folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export function readRemoteValue(site: GitSite, remote: string, ref: string): RemoteValue {
  // Only a remote that this clone's owner set up: a name from a cloned file could be a path.
  git(site, ["remote", "get-url", "--", remote]);
  const quietly = ["--quiet", "--no-tags", "--no-write-fetch-head", "--no-auto-gc", "--no-recurse-submodules"];
  for (let attempt = 0; attempt < 20; attempt++) {
    const id = /^\w*/.exec(git(site, ["ls-remote", "--", remote, ref]))?.[0] ?? "";
    if (id === "") return { id, text: "" };
    const commit = withScratchObjects(site, (scratch) => {
      git(scratch, ["fetch", ...quietly, "--refmap=", "--", remote, ref]);
      return tryGit(scratch, ["cat-file", "commit", id]);
    });
    // Missing when the ref moved between the two calls.
    if (commit !== null) return { id, text: commit.slice(commit.indexOf("\n\n") + 2) };
  }
  throw new SpecctlError("git_failed", `${ref} keeps changing`, "try again");
}

/** Compare and swap. False when someone else got there first. */
export function swapRemoteValue(site: GitSite, remote: string, ref: string, expected: string, text: string): boolean {
  return withScratchObjects(site, (scratch, folder) => {
    const message = join(folder, "message");
    writeFileSync(message, text);
    const tree = git(scratch, ["mktree"]).trim();
    const id = git(scratch, ["commit-tree", "--no-gpg-sign", "-F", message, tree]).trim();
    const options = ["--quiet", "--no-verify", "--no-recurse-submodules", `--force-with-lease=${ref}:${expected}`];
    try {
      git(scratch, ["push", ...options, "--", remote, `${id}:${ref}`]);
      return true;
    } catch (error) {
      // The push may have landed although its answer was lost.
      const now = readRemoteValue(site, remote, ref).id;
      if (now === expected) throw error;
      return now === id;
    } finally {
      forgetTrackingRefs(scratch, id);
    }
  });
}

/** A clone that fetches all of a remote's refs tracks ours too, and must not be left pointing at a scratch object. */
function forgetTrackingRefs(scratch: GitSite, id: string): void {
  const refs = tryGit(scratch, ["for-each-ref", `--points-at=${id}`, "--format=%(refname)"]) ?? "";
  for (const ref of refs.split("\n").filter(Boolean)) tryGit(scratch, ["update-ref", "-d", ref]);
}
