import { fromJsonSchema } from "@modelcontextprotocol/server";
import { usageError } from "../base/errors/errors.js";
import { clip } from "../base/text/text.js";
import type { Argument, Tool } from "./tools.js";

const KINDS = { string: "a string", boolean: "true or false", integer: "a whole number", array: "a list of strings" };

/** A call's arguments as the operation's input. Each is checked alone, so that an error can name it. */
export async function inputFor(tool: Tool, given: Record<string, unknown>): Promise<Record<string, unknown>> {
  const input = new Map<string, unknown>();
  // Models send null for an argument that they mean to leave out.
  for (const [name, value] of Object.entries(given).filter(([, each]) => each !== null)) {
    const argument = Object.hasOwn(tool.arguments, name) ? tool.arguments[name] : undefined;
    if (!argument)
      throw usageError(`there is no argument "${clip(name, 100)}"`, `use ${Object.keys(tool.arguments).join(", ")}`);
    const { issues } = await fromJsonSchema(argument)["~standard"].validate(value);
    if (issues) throw usageError(`the value of ${name} is not valid`, `give ${expected(argument)}`);
    input.set(name, value);
  }
  const missing = tool.required?.filter((name) => !input.has(name)) ?? [];
  if (missing.length > 0)
    throw usageError(`a required argument is missing: ${missing.join(", ")}`, `add ${missing.join(" and ")}`);
  return Object.fromEntries([...input].map(([name, value]) => [camelCase(name), value]));
}

function expected(argument: Argument): string {
  return argument.enum ? `one of ${argument.enum.join(", ")}` : KINDS[argument.type];
}

function camelCase(name: string): string {
  return name.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase());
}
