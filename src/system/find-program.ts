import { accessSync, constants, existsSync, statSync } from "node:fs";
import { basename, delimiter, resolve } from "node:path";
import { SpecctlError } from "../model/errors.js";
import { maskCredentials } from "../model/privacy.js";
import { clip, shellWord } from "../model/text.js";
import type { Environment } from "./environment.js";

/** Refuses a program that the system would not start. It looks where `spawn` does. */
export function checkProgram(program: string, cwd: string, env: Environment): void {
  const isPath = basename(program) !== program;
  const folders = isPath ? [""] : (env.PATH ?? env.Path ?? "/usr/bin:/bin").split(delimiter);
  const candidates =
    process.platform === "win32"
      ? ["", ...folders].flatMap((folder) => ["", ".com", ".exe"].map((end) => resolve(cwd, folder, program + end)))
      : folders.map((folder) => resolve(cwd, folder, program));
  if (candidates.some(isExecutable)) return;

  const name = clip(maskCredentials(program), 200);
  const found = program === "" ? undefined : candidates.find(existsSync);
  if (found) {
    const fix = statSync(found).isFile()
      ? `chmod +x ${shellWord(found)}, or name its interpreter first`
      : "name a program";
    throw new SpecctlError("not_executable", `"${name}" is not an executable file`, fix);
  }
  throw new SpecctlError("no_program", `there is no program "${name}"${isPath ? "" : " on PATH"}`, advice(name, cwd));
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile() && (process.platform !== "win32" || /\.(?:com|exe)$/i.test(path));
  } catch {
    return false;
  }
}

function advice(name: string, cwd: string): string {
  if (/[\s|&;<>=$]/.test(name)) return "no shell reads the command: give its words apart, or use -- sh -c '…'";
  if (name !== "" && existsSync(resolve(cwd, name))) return `write ./${name} for the file in this folder`;
  return "check its name, or install it";
}
