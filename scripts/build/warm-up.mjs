// Runs the built program in the current folder, then saves what V8 compiled for it.
import { writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { Readable } from "node:stream";

const calls = JSON.parse(process.argv[2]);
const { cachePath, load } = createRequire(import.meta.url)("../../dist/specctl.cjs");
const { script, main } = load();
const sink = { write() {}, isTerminal: false };
const env = { PATH: process.env.PATH, SPECCTL_ROOT: "." };

for (const args of calls) {
  const code = await main(args, { cwd: ".", env, stdout: sink, stderr: sink, stdin: () => Readable.from([]) });
  if (code !== 0) throw new Error(`The built program failed on: specctl ${args.join(" ")}`);
}
writeFileSync(cachePath(calls[0][0]), script.createCachedData());
