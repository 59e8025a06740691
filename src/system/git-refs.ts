import { SpecctlError } from "../model/errors.js";
import type { Site } from "./environment.js";
import { git, tryGit } from "./git.js";

/** A text kept on a git remote, as the message of the commit that a ref points to. */
export interface RemoteValue {
  /** Empty where the ref does not exist. */
  id: string;
  text: string;
}

const NETWORK = { timeoutMs: 30_000 };
const AUTHOR = {
  GIT_AUTHOR_NAME: "specctl",
  GIT_AUTHOR_EMAIL: "",
  GIT_COMMITTER_NAME: "specctl",
  GIT_COMMITTER_EMAIL: "",
};

export function readRemoteValue(site: Site, remote: string, ref: string): RemoteValue {
  // Only a remote that this clone's owner set up: a name from a cloned file could be a path.
  git(site, ["remote", "get-url", "--", remote]);
  for (let attempt = 0; attempt < 20; attempt++) {
    const id = /^\w*/.exec(git(site, ["ls-remote", "--", remote, ref], NETWORK))?.[0] ?? "";
    if (id === "") return { id, text: "" };
    const show = (): string | null => tryGit(site, ["cat-file", "commit", id]);
    let commit = show();
    if (commit === null) {
      git(
        site,
        [
          "fetch",
          "--quiet",
          "--no-tags",
          "--no-write-fetch-head",
          "--no-auto-gc",
          "--no-recurse-submodules",
          "--",
          remote,
          ref,
        ],
        NETWORK,
      );
      commit = show();
    }
    // Still missing when the ref moved between the two calls.
    if (commit !== null) return { id, text: commit.slice(commit.indexOf("\n\n") + 2) };
  }
  throw new SpecctlError("git_failed", `${ref} keeps changing`, "try again");
}

/** Compare and swap. False when someone else got there first. */
export function swapRemoteValue(site: Site, remote: string, ref: string, expected: string, text: string): boolean {
  const tree = git(site, ["mktree"], { input: "" }).trim();
  const id = git(site, ["commit-tree", "--no-gpg-sign", tree], { input: text, env: AUTHOR }).trim();
  try {
    git(
      site,
      [
        "push",
        "--quiet",
        "--no-verify",
        "--no-recurse-submodules",
        `--force-with-lease=${ref}:${expected}`,
        "--",
        remote,
        `${id}:${ref}`,
      ],
      NETWORK,
    );
    return true;
  } catch (error) {
    // The push may have landed although its answer was lost.
    const now = readRemoteValue(site, remote, ref).id;
    if (now === expected) throw error;
    return now === id;
  }
}
