import { isDeepStrictEqual } from "node:util";
import { errorMessage } from "../../../base/errors/errors.js";
import { appendBlock, removeBlock } from "../../../base/text/line-blocks.js";
import { splitLines } from "../../../base/text/lines.js";
import type { AgentHost } from "../hosts/host-list.js";
import type { SetupPlan } from "./plan.js";
import { SettingsFile, unreadableSettings } from "./settings-file.js";

/** With `-c`, npx installs nothing: it runs the command with every node_modules/.bin above on the PATH. */
const LAUNCH = { command: "npx", args: ["--offline", "-c", "specctl mcp"] };
const JSON_PLACE = ["mcpServers", "specctl"];
const TOML_TABLE = [
  "[mcp_servers.specctl]",
  `command = "${LAUNCH.command}"`,
  `args = [${LAUNCH.args.map((word) => `"${word}"`).join(", ")}]`,
];

function entryFor({ server: { type, env } }: AgentHost): object {
  return { ...(type && { type }), ...LAUNCH, ...(env && { env }) };
}

/** An entry that is there stays as it is, so that a person can add `--allow-verify`. */
export async function addServer(plan: SetupPlan, host: AgentHost): Promise<void> {
  const path = host.server.file;
  if (!path.endsWith(".toml")) {
    const file = new SettingsFile(plan, path, "server");
    if (file.get(JSON_PLACE) === undefined) file.add(["mcpServers"], "specctl", entryFor(host));
    return;
  }
  const text = plan.read(path) ?? "";
  if ((await tomlEntry(path, text)) !== undefined) return;
  const added = appendBlock(text, TOML_TABLE);
  if (!(await tomlEntry(path, added).catch(() => undefined)))
    throw unreadableSettings(
      path,
      undefined,
      "mcp_servers can't take another entry; write it as [mcp_servers.<name>] tables",
    );
  plan.edit(path, added, "server");
}

export async function removeServer(plan: SetupPlan, host: AgentHost): Promise<void> {
  const path = host.server.file;
  const text = plan.read(path) ?? "";
  if (!text.includes("specctl")) return;
  const file = path.endsWith(".toml") ? undefined : new SettingsFile(plan, path, "server");
  const entry = file ? file.get(JSON_PLACE) : await tomlEntry(path, text);
  if (entry === undefined) return;
  // Through JSON, since the parsers' objects have no prototype.
  const isOurs = isDeepStrictEqual(JSON.parse(JSON.stringify(entry)), entryFor(host));
  const lines = splitLines(text).map((line) => line.trim());
  const start = lines.findIndex((_, at) => TOML_TABLE.every((line, offset) => lines[at + offset] === line));
  if (isOurs && file) file.remove(JSON_PLACE);
  else if (isOurs && start >= 0)
    plan.edit(path, removeBlock(text, { start, end: start + TOML_TABLE.length }), "server");
  else
    plan.warnings.push({ code: "left", message: `${path} has a specctl server that setup did not write, so it stays` });
}

async function tomlEntry(path: string, text: string): Promise<unknown> {
  const { parse, TomlError } = await import("smol-toml");
  try {
    return (parse(text, { integersAsBigInt: "asNeeded" }).mcp_servers as { specctl?: unknown } | undefined)?.specctl;
  } catch (error) {
    // Its further lines quote the file, which may hold a secret.
    const cause = errorMessage(error).replace(/^Invalid TOML document: |\n[\s\S]*/g, "");
    throw unreadableSettings(
      path,
      error instanceof TomlError ? error.line : undefined,
      `it is not valid TOML (${cause})`,
    );
  }
}
