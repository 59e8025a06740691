import type { ChildProcess, SpawnOptions } from "node:child_process";
import crossSpawn from "cross-spawn";
import type { Environment } from "./environment.js";
import { findOnPath } from "./find-program.js";

/*
 * Every child process starts here. Node's "pipes" to a child are socket pairs, and Codex's sandbox denies most
 * calls on a socket: a child never sees the end of its input, and one written in Node loses all its output.
 * So a tool's input goes in its arguments, and the output of other people's programs through pipes.ts.
 */

/** A program with its arguments, or a line for the system's shell. */
export type CommandToStart = readonly string[] | string;

/** Starts a program with its arguments as they are, also where Windows needs cmd.exe for it. */
export function spawnProgram(command: CommandToStart, options: SpawnOptions): ChildProcess {
  if (typeof command === "string") return crossSpawn(command, [], { ...options, shell: true });
  const [file = "", ...args] = command;
  return crossSpawn(file, args, options);
}

export interface ToolOptions {
  cwd?: string;
  env?: Environment;
  timeoutMs?: number;
  /** `latin1` keeps each byte. */
  encoding?: "utf8" | "latin1";
}

export interface ToolResult {
  /** Null when it did not run to its end; `error` or `signal` then say why. */
  status: number | null;
  stdout: string;
  stderr: string;
  signal?: string | null;
  error?: Error;
}

const TOOL_TIMEOUT_MS = 10_000;

/** Runs one of the system's tools, such as git, to its end. It gets no input, and is killed when its time is up. */
export function runTool(name: string, args: readonly string[], options: ToolOptions = {}): ToolResult {
  const { cwd, env = process.env, timeoutMs = TOOL_TIMEOUT_MS, encoding = "utf8" } = options;
  // Windows looks in the current folder first, where a cloned repository could have put a git.cmd.
  const file = process.platform === "win32" ? findOnPath(name, env) : name;
  if (file === undefined)
    return { status: null, stdout: "", stderr: "", error: Object.assign(new Error(name), { code: "ENOENT" }) };
  const { status, stdout, stderr, signal, error } = crossSpawn.sync(file, [...args], {
    cwd,
    env,
    stdio: ["ignore", "pipe", "pipe"],
    timeout: Math.ceil(timeoutMs),
    killSignal: "SIGKILL",
    encoding,
    maxBuffer: 2 ** 30,
    windowsHide: true,
  });
  return { status, stdout: stdout ?? "", stderr: stderr ?? "", signal, error };
}
