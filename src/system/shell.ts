import { spawn } from "node:child_process";
import type { Site } from "./environment.js";
import { signalTree } from "./process-tree.js";

export interface ShellResult {
  /** Null when a signal ended it. */
  exitCode: number | null;
  /** The end of what it printed. */
  tail: string;
  timedOut: boolean;
  durationMs: number;
}

const TAIL_BYTES = 32 * 1024;
const ENDING_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
/** A server that the command left running holds the pipes open for good. */
const DRAIN_MS = 200;

export function runInShell({ root, env }: Site, command: string, timeoutMs: number): Promise<ShellResult> {
  const began = performance.now();
  // Its own process group, so that its children can be stopped with it.
  const child = spawn(command, {
    cwd: root,
    env,
    shell: true,
    stdio: ["ignore", "pipe", "pipe"],
    detached: process.platform !== "win32",
    windowsHide: true,
  });
  const stop = (): void => void (child.pid && signalTree(child.pid, "SIGKILL"));
  let tail: Buffer = Buffer.alloc(0);
  let timedOut = false;
  const keep = (chunk: Buffer): void => {
    tail = (chunk.length >= TAIL_BYTES ? chunk : Buffer.concat([tail, chunk])).subarray(-TAIL_BYTES);
  };
  child.stdout.on("data", keep);
  child.stderr.on("data", keep);

  const timer = setTimeout(
    () => {
      timedOut = true;
      stop();
    },
    Math.min(timeoutMs, 2 ** 31 - 1),
  );
  // Outside our group it no longer hears Ctrl-C, so pass the end on.
  const relay = (signal: NodeJS.Signals): void => {
    stop();
    if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
  };
  for (const signal of ENDING_SIGNALS) process.once(signal, relay);

  return new Promise<ShellResult>((resolve, reject) => {
    child.on("error", reject);
    child.on("exit", () => {
      clearTimeout(timer);
      setTimeout(() => [child.stdout.destroy(), child.stderr.destroy()], DRAIN_MS).unref();
    });
    child.on("close", (exitCode) => {
      // A secret cut in two would no longer be recognised, so drop the cut word.
      const text = tail.length < TAIL_BYTES ? tail.toString() : tail.toString().replace(/^\S*/, "");
      resolve({ exitCode, tail: text, timedOut, durationMs: Math.round(performance.now() - began) });
    });
  }).finally(() => {
    clearTimeout(timer);
    for (const signal of ENDING_SIGNALS) process.off(signal, relay);
  });
}
