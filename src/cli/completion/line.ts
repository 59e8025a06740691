import { type Command, type CommandTable, type Flag, GLOBAL_FLAGS } from "../kit/define-command.js";

/** What has been typed before the word that is being completed. */
export interface Line {
  commands: CommandTable;
  /** The words of the command's name, as far as they go. */
  name: string[];
  command: Command | undefined;
  flags: Flag[];
  positionals: string[];
  /** The flags that were given, with the last value of each. */
  given: Map<string, string>;
  /** The flag that the next word would be a value of. */
  pending: Flag | undefined;
  /** After `--`, the words are another program's. */
  ended: boolean;
}

const HELP: Flag = { flag: "--help", help: "show the help" };

export function longName({ flag }: Flag): string {
  return flag.split(" ")[0] ?? flag;
}

/** `path` for `--file <path>`; nothing for a switch. */
export function placeholder({ flag }: Flag): string | undefined {
  return /<(\w+)/.exec(flag)?.[1];
}

/** Unlike the parser, this takes a line that is unfinished or wrong. */
export async function readLine(commands: CommandTable, words: readonly string[]): Promise<Line> {
  const line: Line = {
    commands,
    name: [],
    command: undefined,
    flags: [...GLOBAL_FLAGS, HELP],
    positionals: [],
    given: new Map(),
    pending: undefined,
    ended: false,
  };
  for (const word of words[0] === "help" ? words.slice(1) : words) {
    if (word === "--") return { ...line, ended: true };
    if (word.startsWith("--")) takeFlag(line, word);
    else if (line.pending) takeValue(line, line.pending, word);
    else if (line.command) line.positionals.push(word);
    else await takeName(line, word);
  }
  return line;
}

export function takeFlag(line: Line, word: string): void {
  const [name = "", ...value] = word.split("=");
  const flag = line.flags.find((each) => longName(each) === name) ?? fileVariant(line.flags, name);
  line.given.set(name, value.join("="));
  line.pending = flag && placeholder(flag) && value.length === 0 ? flag : undefined;
}

/** The help leaves out the `--next-file` that comes with a text flag, so it is understood and not offered. */
function fileVariant(flags: readonly Flag[], name: string): Flag | undefined {
  const exists = flags.some((flag) => flag.text && `${longName(flag)}-file` === name);
  return exists ? { flag: `${name} <path>`, help: "" } : undefined;
}

function takeValue(line: Line, flag: Flag, word: string): void {
  line.given.set(longName(flag), word);
  if (!flag.flag.endsWith("...>")) line.pending = undefined;
}

async function takeName(line: Line, word: string): Promise<void> {
  line.name.push(word);
  line.command = await line.commands.get(line.name.join(" "))?.();
  line.flags.unshift(...(line.command?.flags ?? []));
}
