import { spawnSync } from "node:child_process";
import { SpecctlError } from "../model/errors.js";
import type { Environment, Site } from "./environment.js";

export interface GitOptions {
  input?: string;
  env?: Environment;
  timeoutMs?: number;
}

// Inside a git hook, the first four point at the repository that ran the hook.
const SETTINGS: Environment = {
  GIT_DIR: undefined,
  GIT_WORK_TREE: undefined,
  GIT_INDEX_FILE: undefined,
  GIT_COMMON_DIR: undefined,
  GIT_OPTIONAL_LOCKS: "0",
  GIT_TERMINAL_PROMPT: "0",
  GIT_NO_LAZY_FETCH: "1",
  LC_ALL: "C",
};

/** Git's output. It never refreshes the index, prompts, or fetches on its own. */
export function git({ root, env }: Site, args: readonly string[], options: GitOptions = {}): string {
  const { status, stdout, stderr, error } = spawnSync("git", args, {
    cwd: root,
    env: { ...env, ...SETTINGS, ...options.env },
    input: options.input,
    timeout: options.timeoutMs,
    encoding: "utf8",
    maxBuffer: 2 ** 30,
    windowsHide: true,
  });
  if (status === 0) return stdout;
  const cause = error?.message ?? stderr.trim().split("\n")[0];
  throw new SpecctlError("git_failed", `git ${args[0]} failed: ${cause}`, "check that git status works in this folder");
}

/** As `git`, where failure is an answer. */
export function tryGit(site: Site, args: readonly string[], options?: GitOptions): string | null {
  try {
    return git(site, args, options);
  } catch {
    return null;
  }
}

/** A stored commit goes to git only once it is known to be an id, and so not an option. */
export function isObjectId(value: string | null | undefined): value is string {
  return /^(?:[0-9a-f]{40}|[0-9a-f]{64})$/.test(value ?? "");
}

export function records(output: string): string[] {
  return output.split("\0").filter(Boolean);
}
