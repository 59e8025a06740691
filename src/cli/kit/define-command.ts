import type { Outcome } from "../../base/errors/errors.js";
import type { Workspace } from "../../store/workspace/workspace.js";
import type { Io } from "./io.js";
import type { Terminal } from "./terminal.js";

export interface Flag {
  /** `--next <action>`, or `--strict` for a switch. */
  flag: string;
  help: string;
  required?: boolean;
  /** May be given many times, and arrives as a list. */
  repeat?: boolean;
  choices?: readonly string[];
  number?: boolean;
  /** Free text: `-` reads it from standard input, and `--<name>-file` from a file. */
  text?: boolean;
  /** An argument that is not given together with this flag. */
  replaces?: string;
}

/** Commands by name. Each loads only when it is asked for. */
export type CommandTable = ReadonlyMap<string, () => Promise<Command>>;

export interface Context {
  commands: CommandTable;
  io: Io;
  json: boolean;
  /** The workspace was named with `--root`, not found. */
  rootGiven: boolean;
  terminal: Terminal;
}

/** A command parses, calls one operation and presents. Help and completion derive from this too. */
export interface Command<Input = never, Data extends object = object> {
  /** `task add [id] <text>`: its name, then arguments that arrive in the input under these names. `<rest...>` is a list. */
  usage: string;
  summary: string;
  flags?: Flag[];
  examples: string[];
  run(workspace: Workspace, input: Input, context: Context): Promise<Outcome<Data>>;
  /** The lines of the text form. User text goes through `oneLine` or `printable`. */
  present?(data: Data, terminal: Terminal, input: Input): string[];
  /** Default: 1 for a failure, else 0. */
  exitCode?(data: Data): number;
  /** It prints for itself while it runs, so a success adds no JSON document. */
  streams?: boolean;
}

export function command<Input, Data extends object>(definition: Command<Input, Data>): Command {
  return definition as unknown as Command;
}

export interface Parameter {
  name: string;
  required: boolean;
  variadic: boolean;
}

export function parametersOf({ usage }: Command): Parameter[] {
  return [...usage.matchAll(/([<[])(\w+)(\.\.\.)?[>\]]/g)].map(([, bracket, name = "", dots]) => ({
    name,
    required: bracket === "<",
    variadic: dots !== undefined,
  }));
}

export const GLOBAL_FLAGS: Flag[] = [
  { flag: "--json", help: "print one JSON document" },
  { flag: "--root <folder>", help: "the workspace (default: SPECCTL_ROOT, else found from here)" },
  { flag: "--actor <name>", help: "who acts (default: SPECCTL_ACTOR, else specctl)" },
];
