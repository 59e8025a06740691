// Takes a real spec through interruption and resumption, in a temporary project.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const PROGRAM = join(import.meta.dirname, "../dist/specctl.cjs");
const cwd = mkdtempSync(join(tmpdir(), "specctl-demo-"));
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(SPECCTL|GIT)_/.test(name)));

const say = (text) => console.log(`\n# ${text}`);
const write = (name, text) => writeFileSync(join(cwd, name), `${text}\n`);
const git = (...args) =>
  execFileSync("git", ["-c", "user.name=demo", "-c", "user.email=", "-c", "commit.gpgsign=false", ...args], {
    cwd,
    env,
  });

function specctl(args, expected = 0) {
  console.log(`\n$ specctl ${args.map((word) => (word.includes(" ") ? `"${word}"` : word)).join(" ")}`);
  const { status } = spawnSync(process.execPath, [PROGRAM, ...args], { cwd, env, stdio: "inherit" });
  if (status !== expected) throw new Error(`That should have exited with ${expected}, not ${status}.`);
}

try {
  git("init", "-q");
  write(
    "check.mjs",
    `import { cell } from "./csv.mjs";\nif (cell("a,b") !== '"a,b"') {\n  console.error("a,b is not quoted");\n  process.exitCode = 1;\n}`,
  );
  write("csv.mjs", "export const cell = (text) => text;");

  say("The first session plans the work.");
  specctl(["init", "export", "--title", "Export invoices as CSV"]);
  specctl(["task", "add", "Quote cells that hold a comma", "--verify", "node check.mjs", "--file", "csv.mjs"]);
  specctl(["task", "add", "Describe the format", "--blocked-by", "T1"]);

  say("It claims to be done too early, and the proof says no.");
  specctl(["task", "done", "T1"], 1);

  say("It mends the code and records a checkpoint. Then it is interrupted.");
  write("csv.mjs", `export const cell = (text) => (text.includes(",") ? '"' + text + '"' : text);`);
  specctl([
    "checkpoint",
    "--type",
    "done",
    "--task",
    "T1",
    "--file",
    "csv.mjs",
    "--decision",
    "Quote only where needed",
    "--next",
    "Describe the quoting in FORMAT.md",
  ]);
  git("add", "-A");
  git("commit", "-qm", "Quote cells");

  say("Meanwhile someone changes the code. The second session is told what no longer holds.");
  write("csv.mjs", `export const cell = (text) => '"' + text + '"';`);
  git("commit", "-qam", "Quote every cell");
  specctl(["resume"]);
  specctl(["task", "list"]);

  say("It finishes the work.");
  write("FORMAT.md", "Every cell is quoted.");
  specctl(["task", "done", "T2", "--evidence", "FORMAT.md"]);
  specctl(["set-status", "--status", "completed"]);
  specctl(["archive", "export"]);
} finally {
  rmSync(cwd, { recursive: true, force: true });
}
