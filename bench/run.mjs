// Usage: npm run bench [-- --peers] [--only WORDS] [--tasks FILE] [--rounds N]
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { measure } from "./measure.mjs";
import { peerWork } from "./peers.mjs";
import { longJournal, manySpecs, nestedTasks, oneSpec, typicalTasks, write } from "./workspaces.mjs";

const text = { type: "string" };
const { values: options } = parseArgs({
  options: { peers: { type: "boolean" }, only: text, tasks: text, rounds: text },
});
const PROGRAM = join(import.meta.dirname, "../dist/specctl.cjs");
const parent = mkdtempSync(join(tmpdir(), "specctl-bench-"));

function once(make) {
  let made;
  return () => {
    made ??= make();
    return made;
  };
}

const tasks = options.tasks ? readFileSync(options.tasks) : typicalTasks();
const typical = once(() => oneSpec(parent, { tasks, files: 200 }));
const specs = { "1,000": once(() => manySpecs(parent, 1000)), "10,000": once(() => manySpecs(parent, 10_000)) };
const journals = { "1,000": once(() => longJournal(parent, 1000)), "10,000": once(() => longJournal(parent, 10_000)) };
const repositories = {
  "5,000": once(() => oneSpec(parent, { files: 5000 })),
  "50,000": once(() => oneSpec(parent, { files: 50_000 })),
};
const CHECKPOINT = "checkpoint s --type done --next Upload --completed Encoded --evidence Ran";
const each = (sizes, ...cases) =>
  cases.flatMap(([name, args, targets = [], before]) =>
    Object.entries(sizes).map(([size, make], index) => [name.replace("#", size), args, make, targets[index], before]),
  );

const edit = (root) => write(root, "src/part-0/file-0.ts", `${Math.random()}\n`);

/** Name, arguments, workspace, the ratio that it should not pass, and what happens before each run. */
const CASES = [
  [`\`status\`, a task list of ${Math.round(tasks.length / 1000)} KB`, "status s", typical, 2.2],
  ["`resume`, in a git repository", "resume s", typical, 2.8],
  ["`hook start`, the same", "hook start --host claude", typical, 2.8],
  ["`resume`, the same, after an edit", "resume s", typical, undefined, edit],
  ["`checkpoint`, the same, after an edit, synced to disk", CHECKPOINT, typical, 3.2, edit],
  ["`status`, 1,000 nested tasks", "status s", () => oneSpec(parent, { tasks: nestedTasks(1000) })],
  ["`status`, 10,000 nested tasks", "status s", () => oneSpec(parent, { tasks: nestedTasks(10_000) }), 8],
  ...each(
    specs,
    ["`list --json`, # specs", "list --json", [6]],
    ["`validate --all`, # specs", "validate --all", [15]],
    ["`status` of one among # specs", "status s"],
  ),
  ...each(
    journals,
    ["`resume`, a journal of # events", "resume s"],
    ["`checkpoint`, a journal of # events", CHECKPOINT],
  ),
  ...each(
    repositories,
    ["`resume`, a repository of # files", "resume s"],
    ["`checkpoint`, a repository of # files, after an edit", CHECKPOINT, [], edit],
  ),
];

function report(work, target) {
  const { ratio, ms, bareMs, megabytes } = measure(
    work,
    Number(options.rounds ?? (/10,000 specs|50,000/.test(work.name) || work.foreign ? 7 : 31)),
  );
  const goal = target ? `${target}×${ratio > target ? ", missed" : ""}` : "";
  console.log(
    `| ${work.name} | ${ratio.toFixed(1)}× | ${goal} | ${ms.toFixed(0)} | ${bareMs.toFixed(0)} | ${megabytes?.toFixed(0) ?? ""} |`,
  );
}

try {
  console.log(
    `Node ${process.version}, ${process.platform} ${process.arch}, ${cpus().length} cores of ${cpus()[0]?.model}\n`,
  );
  console.log("| Work | Ratio | Target | ms | Bare Node, ms | Peak MB |\n| --- | --- | --- | --- | --- | --- |");
  for (const [name, args, make, target, before] of CASES.filter(([name]) =>
    new RegExp(options.only ?? "").test(name),
  )) {
    const cwd = await make();
    report(
      {
        name,
        args: [PROGRAM, ...args.split(" ")],
        cwd,
        before,
        input: args.startsWith("hook") ? JSON.stringify({ cwd, source: "startup" }) : "",
      },
      target,
    );
  }
  for (const work of options.peers ? peerWork(parent) : []) report(work);
} finally {
  rmSync(parent, { recursive: true, force: true });
}
