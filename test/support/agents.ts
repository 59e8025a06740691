import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { addTask, checkpoint, init } from "../../src/index.js";
import { CHECKOUT, ENV, gitProject, PROGRAM, temporaryFolder } from "./project.js";

export const ALL_HOSTS = ["claude", "codex", "gemini", "cursor"];

/** Where a program is on this machine's PATH, if anywhere. */
export function which(name) {
  return spawnSync("sh", ["-c", `command -v ${name}`], { encoding: "utf8" }).stdout.trim() || undefined;
}

/** An environment whose PATH has what the hooks need, and specctl only if it is to count as installed globally. */
export function machine({ global }) {
  const bin = temporaryFolder();
  symlinkSync(process.execPath, join(bin, "node"));
  for (const name of ["sh", "git", "npx"]) symlinkSync(which(name), join(bin, name));
  if (global) symlinkSync(PROGRAM, join(bin, "specctl"));
  const own = Object.entries(ENV).filter(([name]) => !/_PROJECT_DIR$|^npm_/i.test(name));
  return { ...Object.fromEntries(own), PATH: bin, HOME: bin, npm_config_update_notifier: "false" };
}

/** Copies the package into a project's node_modules, without its references, and returns the program. */
export function installLocally(made) {
  for (const name of ["dist", "templates", "package.json", "SKILL.md"])
    cpSync(join(CHECKOUT, name), made.path(`node_modules/specctl/${name}`), { recursive: true });
  const link = made.path("node_modules/.bin/specctl");
  mkdirSync(dirname(link));
  symlinkSync("../specctl/dist/specctl.cjs", link);
  return link;
}

/** The workspace as it was some minutes ago. */
export function earlier(made, minutes) {
  return made.workspace({ now: () => new Date(Date.now() - minutes * 60_000) });
}

/** A repository whose spec `demo` had its checkpoint some minutes ago, with nothing changed since. */
export async function checkpointed(
  minutes,
  made = gitProject({ "src/app.ts": "one", ".gitignore": "node_modules\n" }),
) {
  const workspace = earlier(made, minutes);
  await init(workspace, { id: "demo", title: "Demo" });
  await addTask(workspace, { text: "Oil the hinge" });
  await checkpoint(workspace, { type: "done", next: "Add the retry test" });
  return made;
}
