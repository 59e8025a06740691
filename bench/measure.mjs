import { spawnSync } from "node:child_process";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

// NODE_EXTRA_CA_CERTS slows Node's start, which would flatter every ratio.
export const ENV = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(NODE_EXTRA_CA_CERTS|NODE_OPTIONS|SPECCTL_.*)$/.test(name)),
);

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

function run({ args, cwd, input = "", env, before }) {
  before?.(cwd);
  const began = performance.now();
  const { status, stderr } = spawnSync(process.execPath, args, {
    cwd,
    input,
    env: { ...ENV, ...env },
    stdio: ["pipe", "ignore", "pipe"],
  });
  if (status !== 0) throw new Error(`${args.join(" ")} exited with ${status}: ${stderr}`);
  return performance.now() - began;
}

/** The peak resident memory of the Node process, in a run of its own so that the probe is not timed. */
function peakMegabytes(work) {
  const [probe, result] = ["cjs", "txt"].map((ending) => join(tmpdir(), `specctl-bench-${process.pid}.${ending}`));
  writeFileSync(
    probe,
    `process.on("exit", () => require("fs").writeFileSync(${JSON.stringify(result)}, String(process.resourceUsage().maxRSS)));`,
  );
  try {
    run({ ...work, args: ["--require", probe, ...work.args] });
    return Number(readFileSync(result, "utf8")) / 1024;
  } finally {
    for (const path of [probe, result]) rmSync(path, { force: true });
  }
}

/** Times whole processes, each right after a bare Node, so that both meet the same load. */
export function measure(work, rounds) {
  run(work);
  const pairs = Array.from({ length: rounds }, () => [run({ args: ["-e", "0"] }), run(work)]);
  return {
    ratio: median(pairs.map(([bare, full]) => full / bare)),
    ms: median(pairs.map(([, full]) => full)),
    bareMs: median(pairs.map(([bare]) => bare)),
    megabytes: work.foreign ? undefined : peakMegabytes(work),
  };
}
