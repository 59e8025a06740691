import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

const CHECKPOINT = [
  "checkpoint",
  "--type",
  "done",
  "--next",
  "Read it back",
  "--completed",
  "Wrote",
  "--evidence",
  "Ran",
];
const ADD = ["task", "add", "Compile the hot paths", "--done-definition", "They are cached"];

/** The calls that warm each cache. V8 compiles a function at its first call, and loading a cache costs by its size. */
const WARM_UP = [
  [["init", "warm", "--title", "Warm up"]],
  [ADD, ["task", "next", "--claim"], ["task", "done", "T1", "--evidence", "Ran"], ADD, ["task", "list"]],
  [CHECKPOINT, CHECKPOINT],
  [["status"], ["status", "--json"]],
  [["resume"]],
  [
    ["hook", "start", "--host", "claude"],
    ["hook", "stop", "--host", "claude"],
  ],
  [["list"], ["list", "--json"]],
  [["validate", "--all"]],
];

export function writeCodeCache() {
  const cwd = mkdtempSync(join(tmpdir(), "specctl-build-"));
  mkdirSync("dist/cache");
  try {
    execFileSync("git", ["init", "-q"], { cwd, env: { PATH: process.env.PATH } });
  } catch {
    // Without git, the code that calls it is compiled at run time.
  }
  try {
    // A process each, since V8 shares what it has compiled within one.
    for (const calls of WARM_UP)
      execFileSync(process.execPath, [resolve("scripts/build/warm-up.mjs"), JSON.stringify(calls)], { cwd });
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}
