// What scenarios are written with. Both builds get the same calls, with only the release's commands and flags.
import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { ENV } from "../measure.mjs";

export const AFTER_LAST_WRITE = "a deciding fact arises after the last write";
export const IN_WORKING_TREE = "a deciding fact lives only in the working tree";

// bench/workspaces.mjs has this too, but importing it would load this build's dist.
export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

const GOAL = "Customers can return an order and get their money back without calling support.";
export const TASKS = `- [ ] T1 Parse the return form
  - files: src/form.js
- [ ] T2 Compute the refund amount
  - files: src/refund.js
- [ ] T3 Print the shipping label
  - files: src/label.js
- [ ] T4 Email the receipt
  - files: src/receipt.js
`;

/** A new git repository under `folder`, and the things that agents and people do in it. */
export function openSession(folder, build) {
  const env = {
    // The user's git settings, such as hooks or signing, must not change a result.
    ...Object.fromEntries(Object.entries(ENV).filter(([name]) => !name.startsWith("GIT_"))),
    GIT_CONFIG_NOSYSTEM: "1",
    GIT_CONFIG_GLOBAL: join(folder, "gitconfig"),
    NO_COLOR: "1",
  };
  let [root, spec, actor] = [join(folder, "main"), "shop", undefined];

  // A step that goes otherwise than planned stops the benchmark, so that it is never counted as a miss.
  function spawn(program, args, expected) {
    const { status, stdout, stderr, error } = spawnSync(program, args, {
      cwd: root,
      env: { ...env, SPECCTL_ACTOR: actor },
      encoding: "utf8",
      timeout: 60_000,
    });
    if (error) throw error;
    if (!expected.includes(status))
      throw new Error(`${build.name}: ${args.join(" ")} exited with ${status}: ${stdout}${stderr}`);
    return stdout + stderr;
  }
  const specctl = (args, expected) => spawn(process.execPath, [build.program, ...args], expected);

  const s = {
    run: (...args) => specctl(args, [0]),
    refused: (...args) => specctl(args, [1]),
    attempt: (...args) => specctl(args, [0, 1, 2]),
    git: (...args) => spawn("git", args, [0]),
    conflict: (...args) => spawn("git", args, [1]),
    attemptGit: (...args) => spawn("git", args, [0, 1]),
    commit(message) {
      s.git("add", "-A");
      s.git("commit", "-qm", message);
    },
    as(name) {
      actor = name;
    },
    addWorktree: (name) => s.git("worktree", "add", "-qb", name, join(folder, name)),
    enter(worktree) {
      root = join(folder, worktree);
    },
    use(id) {
      spec = id;
    },

    path: (document) => `specs/active/${spec}/${document}`,
    read: (name) => readFileSync(join(root, name), "utf8"),
    write(name, text) {
      mkdirSync(dirname(join(root, name)), { recursive: true });
      writeFileSync(join(root, name), text);
    },
    /** A hand edit of one of the spec's documents. */
    edit(document, from, to) {
      const before = s.read(s.path(document));
      const after = before.replace(from, to);
      if (after === before) throw new Error(`${build.name}: ${document} has no ${from}`);
      s.write(s.path(document), after);
    },
    rewrite: (heading, text) =>
      s.edit("handoff.md", new RegExp(`(?<=^## ${heading}\\n)[^]*?(?=\\n## )`, "m"), `- ${text}\n`),

    /** Starts a spec, writes its goal and tasks by hand, and commits it. */
    plan(tasks = TASKS, { id = "shop", title = "Self-service returns", goal = GOAL, more = "" } = {}) {
      spec = id;
      s.run("init", id, "--title", title);
      s.write(s.path("requirements.md"), `# Requirements: ${title}\n\n## Goal\n${goal}\n\n${more}`);
      if (tasks) s.edit("tasks.md", /### Batch B1\n/, `### Batch B1\n\n${tasks}`);
      s.commit(`Plan ${id}`);
    },
    task: (verb, ...args) => s.run("task", verb, spec, ...args),
    done: (task) => s.task("done", task, "--evidence", "Tried it in the browser"),
    note: (text) => s.run("note", spec, text),
    // The one difference between the builds: the release has no rules, so it gets a plain note.
    rule: (text) => s.run("note", spec, text, ...(build.rules ? ["--as", "rule"] : [])),
    checkpoint(next, ...flags) {
      const work = flags.includes("--task") ? [] : ["--completed", "Read the existing code"];
      s.run("checkpoint", spec, "--type", "done", "--next", next, "--evidence", "Tried it", ...work, ...flags);
    },
    blocked: (blocker, next) => s.run("checkpoint", spec, "--type", "blocked", "--blocker", blocker, "--next", next),
    failed: (failure, cause, next) =>
      s.run("checkpoint", spec, "--type", "failed", "--failure", failure, "--cause", cause, "--next", next),

    /** Takes a lease of under a second, and outlives it. */
    async startAndLapse(task) {
      s.write("specctl.json", '{ "claim_minutes": 0.01 }\n');
      s.task("start", task);
      await setTimeout(1700);
    },
  };

  mkdirSync(root);
  writeFileSync(env.GIT_CONFIG_GLOBAL, "[user]\nname = bench\nemail = bench@example.com\n[gc]\nauto = 0\n");
  s.git("init", "-qb", "main");
  for (const name of ["form", "refund", "label", "receipt"]) s.write(`src/${name}.js`, `// The ${name}\n`);
  s.commit("Begin");
  return s;
}
