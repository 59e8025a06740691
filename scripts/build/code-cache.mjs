import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { Readable } from "node:stream";

const WARM_UP = [
  ["init", "warm", "--title", "Warm up"],
  ["task", "add", "Compile the hot paths"],
  ["checkpoint", "--type", "done", "--next", "Read the state back", "--task", "T1", "--decision", "Cache code"],
  ["status"],
  ["resume"],
  ["hook", "start", "--host", "claude"],
  ["task", "next"],
  ["list", "--json"],
  ["validate", "--all"],
];

/** V8 compiles functions on first call, so run the everyday commands before saving its work. */
export async function writeCodeCache() {
  const { cachePath, load } = createRequire(import.meta.url)(resolve("dist/specctl.cjs"));
  const { script, main } = load();
  const cwd = mkdtempSync(join(tmpdir(), "specctl-build-"));
  const sink = { write() {}, isTerminal: false };
  try {
    for (const args of WARM_UP) {
      const host = { cwd, env: { SPECCTL_ROOT: cwd }, stdout: sink, stderr: sink, stdin: () => Readable.from([]) };
      if ((await main(args, host)) !== 0) throw new Error(`The built program failed on: specctl ${args.join(" ")}`);
    }
    writeFileSync(cachePath, script.createCachedData());
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}
