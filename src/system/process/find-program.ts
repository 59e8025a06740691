import { existsSync, statSync } from "node:fs";
import { basename, delimiter, isAbsolute, resolve } from "node:path";
import which from "which";
import { SpecctlError } from "../../base/errors/errors.js";
import { maskCredentials } from "../../base/masking/credentials.js";
import { clip, shellWord } from "../../base/text/text.js";
import type { Environment } from "./environment.js";

/** Windows spells a variable's name in any case. */
function variable(env: Environment, name: string): string | undefined {
  return env[name] ?? Object.entries(env).find(([key]) => key.toUpperCase() === name)?.[1];
}

export function pathFolders(env: Environment): string[] {
  return (variable(env, "PATH") ?? "/usr/bin:/bin").split(delimiter).map((folder) => folder.replace(/^"(.*)"$/, "$1"));
}

/** The first of the paths that can be started, with the ending that Windows adds to it. */
function firstProgram(paths: readonly string[], env: Environment): string | undefined {
  for (const path of paths) {
    const found = which.sync(path, { nothrow: true, pathExt: variable(env, "PATHEXT") });
    if (found) return found;
  }
  return undefined;
}

/** An installed program: never one that only the current folder has. */
export function findOnPath(name: string, env: Environment): string | undefined {
  const paths = pathFolders(env).flatMap((folder) => (isAbsolute(folder) ? resolve(folder, name) : []));
  return firstProgram(paths, env);
}

/** Refuses a command that the system would not start. It looks where `spawnProgram` does. */
export function checkCommand([program = "", ...args]: readonly string[], cwd: string, env: Environment): void {
  const isPath = basename(program) !== program;
  const isWindows = process.platform === "win32";
  const folders = isPath ? [""] : [...(isWindows ? [""] : []), ...pathFolders(env)];
  const candidates = program === "" ? [] : folders.map((folder) => resolve(cwd, folder, program));
  const name = clip(maskCredentials(program), 200);
  const startable = firstProgram(candidates, env);
  if (startable && isWindows && !/\.(?:com|exe)$/i.test(startable) && args.some((word) => /[\r\n]/.test(word))) {
    throw new SpecctlError(
      "not_executable",
      `"${name}" runs through cmd.exe, which can't pass on an argument with a line break`,
      "put that text in a file, and name the file",
    );
  }
  if (startable) return;

  const found = candidates.find(existsSync);
  if (!found)
    throw new SpecctlError("no_program", `there is no program "${name}"${isPath ? "" : " on PATH"}`, advice(name, cwd));
  const remedy = isWindows ? "" : `chmod +x ${shellWord(found)}, or `;
  const fix = statSync(found).isFile() ? `${remedy}name its interpreter first` : "name a program";
  throw new SpecctlError("not_executable", `"${name}" is not an executable file`, fix);
}

function advice(name: string, cwd: string): string {
  const shell = process.platform === "win32" ? 'cmd /c "…"' : "sh -c '…'";
  if (/[\s|&;<>=$]/.test(name)) return `no shell reads the command: give its words apart, or use -- ${shell}`;
  if (name !== "" && existsSync(resolve(cwd, name))) return `write ./${name} for the file in this folder`;
  return "check its name, or install it";
}
