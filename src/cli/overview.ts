import { Command as Parser } from "commander";
import { errorMessage, type SpecctlError, usageError } from "../base/errors/errors.js";
import { SECTIONS } from "./registry.js";

/** The help of `specctl`, or of a group such as `specctl task`. */
export async function overview(group = ""): Promise<string> {
  const lines = [`Usage: specctl ${group && `${group} `}<command> [options]`];
  if (!group) lines.push("", "Keeps long, interruptible work resumable, with a handoff that you can trust.");
  for (const [title, commands] of Object.entries(SECTIONS)) {
    const entries = Object.entries(commands).filter(
      ([name]) => !name.startsWith("__") && (!group || name.startsWith(`${group} `)),
    );
    if (entries.length > 0) lines.push("", `${title}:`);
    for (const [name, load] of entries) lines.push(`  ${name.padEnd(15)}${(await load()).summary}`);
  }
  lines.push("", "Every command takes --json, --root and --actor, and has its own --help.");
  if (!group) lines.push('Start with: specctl init my-work --title "What this work is"');
  return `${lines.join("\n")}\n`;
}

/** Commander knows which known word a wrong one is nearest to. */
export function unknownCommand(word: string, known: readonly string[], group = ""): SpecctlError {
  const parser = new Parser().exitOverride().configureOutput({ writeErr: () => {} });
  for (const name of new Set(known)) parser.command(name);
  let message = `unknown command '${word}'`;
  try {
    parser.parse([word], { from: "user" });
  } catch (error) {
    message = errorMessage(error)
      .replace(/^error: /, "")
      .replaceAll("\n", " ");
  }
  return usageError(message, `specctl ${group && `${group} `}--help`);
}
