// Measures the board and watch on a generated workspace: node bench/board.mjs [specs]
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { checkpoint, init, openWorkspace } from "../dist/index.js";
import { launchChromium } from "../test/support/launch-chromium.mjs";

const SPECS = Number(process.argv[2] ?? 1000);
const TASKS = 20;
const CODE_FILES = 500;
const PROGRAM = resolve(import.meta.dirname, "../dist/specctl.cjs");
const LOG_OPENS = resolve(import.meta.dirname, "../test/support/log-opens.cjs");

const scratch = mkdtempSync(join(tmpdir(), "specctl-bench-"));
const [root, opens, exported] = ["workspace", "opens", "board.html"].map((name) => join(scratch, name));
const children = [];

/** A commit comes before every tenth spec, so nearly all have drifted, and from many different commits. */
async function generate() {
  const git = (...args) =>
    execFileSync("git", ["-c", "user.name=bench", "-c", "user.email=bench@example.invalid", ...args], { cwd: root });
  mkdirSync(join(root, "src"), { recursive: true });
  for (let index = 0; index < CODE_FILES; index++) writeFileSync(join(root, `src/${index}.ts`), `// ${index}\n`);
  git("init", "-q");
  const workspace = openWorkspace({ root });
  const tasks = Array.from({ length: TASKS }, (_, index) => `- [ ] T${index + 1} Do part ${index + 1}\n`).join("");
  for (let index = 0; index < SPECS; index++) {
    const id = `spec-${index}`;
    await init(workspace, { id, title: `Generated spec ${index}` });
    writeFileSync(join(root, "specs/active", id, "tasks.md"), tasks);
    if (index % 10 === 0) {
      appendFileSync(join(root, `src/${(index / 10) % CODE_FILES}.ts`), "// more\n");
      git("add", "src");
      git("commit", "-qm", "Work");
    }
    await checkpoint(workspace, { id, type: "done", next: `Write the test for part ${index}` });
  }
}

/** The first line of a command that keeps running. */
async function start(...args) {
  const child = spawn(process.execPath, ["--require", LOG_OPENS, PROGRAM, ...args, "--json", "--root", root], {
    env: { ...process.env, OPENS_LOG: opens },
    stdio: ["ignore", "pipe", "inherit"],
  });
  children.push(child);
  return JSON.parse(String(await once(child.stdout, "data")).split("\n")[0]).data;
}

async function measure(label, work, runs = 1) {
  const times = [];
  let result = null;
  for (let run = 0; run < runs; run++) {
    const began = performance.now();
    result = await work(run);
    times.push(Math.round(performance.now() - began));
  }
  times.sort((a, b) => a - b);
  console.log(`${label}: ${times[runs >> 1]} ms${runs > 1 ? ` (median of ${runs}; at most ${times.at(-1)})` : ""}`);
  return result;
}

async function measureLive(page) {
  const { url } = await measure("board prints its address", () => start("board", "--port", "0"));
  await measure("then every verdict is in", async () => {
    while ((await (await fetch(url)).text()).includes("still to compare")) await sleep(500);
  });
  await measure("the overview loads", () => page.goto(url), 5);
  const row = page.locator('[id="row:spec-0"]');
  const readBefore = readFileSync(opens, "utf8").length;
  const save = (run) => {
    appendFileSync(join(root, "specs/active/spec-0/tasks.md"), `- [ ] N${run} Do more\n`);
    return row.filter({ hasText: `0/${TASKS + run + 1}` }).waitFor({ state: "attached" });
  };
  await measure("a save shows in the open page", save, 5);
  const reread = readFileSync(opens, "utf8")
    .slice(readBefore)
    .match(/spec-\d+(?=.meta\.json)/g);
  console.log(`specs read for those 5 saves: ${reread.join(", ")}`);
  const filter = async (run) => {
    await page.locator("#filter").fill(["s", "spec-", "spec-1", "spec-12", ""][run]);
    await page.evaluate("new Promise((painted) => requestAnimationFrame(() => setTimeout(painted)))");
  };
  await measure("the filter answers", filter, 5);
}

const browser = await launchChromium();
try {
  await generate();
  const page = await browser.newPage();
  await measureLive(page);
  children.pop().kill();
  await measure("watch is ready", () => start("watch"));
  await measure("board --out", () =>
    execFileSync(process.execPath, [PROGRAM, "board", "--root", root, "--out", exported]),
  );
  await measure(`its ${(statSync(exported).size / 2 ** 20).toFixed(1)} MiB load`, () =>
    page.goto(pathToFileURL(exported).href),
  );
} finally {
  for (const child of children) child.kill();
  await browser.close();
  rmSync(scratch, { recursive: true, force: true });
}
