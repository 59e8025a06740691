import { clip, oneLine, unique } from "../../base/text/text.js";
import { HOST_NAMES } from "../../features/agents/hosts/host-list.js";
import { listTasks, type TaskList } from "../../features/tasks/list.js";
import { findFolder, specFolders } from "../../store/workspace/locate.js";
import { openWorkspace, type Workspace } from "../../store/workspace/workspace.js";
import { type Command, type CommandTable, parametersOf } from "../kit/define-command.js";
import { type Line, longName, placeholder, readLine, takeFlag } from "./line.js";
import { SHELLS } from "./scripts.js";

export interface Candidate {
  value: string;
  description: string;
}

export interface Completion {
  candidates: Candidate[];
  /** The word is a path, which the shell completes better. */
  files: boolean;
}

/** Where in a line the word stands. */
interface Place {
  workspace: Workspace;
  line: Line;
  prefix: string;
  /** The spec that the line names, if it does. */
  id: string | undefined;
}

type Offer = Candidate[] | "files";

const plain = (values: readonly string[]): Candidate[] => values.map((value) => ({ value, description: "" }));

/** What the last of the words could become. All but ids comes from the command definitions. */
export async function complete(own: Workspace, commands: CommandTable, words: readonly string[]): Promise<Completion> {
  const line = await readLine(commands, words.slice(0, -1));
  const current = words.at(-1) ?? "";
  const attached = /^--[^=]+=/.exec(current)?.[0] ?? "";
  if (attached) takeFlag(line, attached.slice(0, -1));
  const prefix = current.slice(attached.length);
  const root = line.given.get("--root")?.replace(/^~(?=\/|$)/, () => own.env.HOME ?? "~");
  const workspace = root ? openWorkspace({ ...own, root }) : own;
  const [first = ""] = line.positionals;
  const id = line.command?.usage.includes("[id]") ? findFolder(workspace, first)?.id : undefined;

  const offer = await offerAt({ workspace, line, prefix, id });
  if (offer === "files") return { candidates: [], files: true };
  const candidates = offer
    .filter(({ value }) => value.startsWith(prefix) && oneLine(value) === value)
    .map(({ value, description }) => ({ value: attached + value, description: clip(oneLine(description), 100) }));
  return { candidates, files: false };
}

async function offerAt(place: Place): Promise<Offer> {
  const { line, prefix } = place;
  if (line.ended) return "files";
  if (prefix.startsWith("-")) return flagsLeft(line);
  if (line.pending)
    return line.pending.choices ? plain(line.pending.choices) : valuesOf(placeholder(line.pending), place);
  return line.command ? positionals(line.command, place) : commandWords(line, prefix);
}

function flagsLeft({ flags, given }: Line): Candidate[] {
  return flags
    .filter((flag) => flag.repeat || !given.has(longName(flag)))
    .map((flag) => ({ value: longName(flag), description: flag.help || (flag.choices?.join(", ") ?? "") }));
}

/** The next word of each command's name, described by its summary or, for a group, by its members. */
function commandWords({ commands, name: typed }: Line, prefix: string): Promise<Candidate[]> {
  const rests = [...commands.keys()]
    .filter((name) => !name.startsWith("__") && name.startsWith([...typed, prefix].join(" ")))
    .map((name) => name.split(" ").slice(typed.length));
  return Promise.all(
    unique(rests.map(([word = ""]) => word)).map(async (value) => {
      const command = await commands.get([...typed, value].join(" "))?.();
      const members = rests.filter(([word]) => word === value).map(([, member]) => member);
      return { value, description: command?.summary ?? members.join(", ") };
    }),
  );
}

async function positionals(command: Command, place: Place): Promise<Offer> {
  const index = place.line.positionals.length;
  const all = parametersOf(command);
  const isOptionalId = command.usage.includes("[id]");
  const parameters = isOptionalId && place.id === undefined ? all.slice(1) : all;
  const parameter = parameters[index] ?? parameters.find(({ variadic }) => variadic);
  const values = await valuesOf(parameter?.name, place);
  // The first word of `[id] <task>` may be either.
  return isOptionalId && index === 0 && values !== "files" ? [...specIds(place), ...values] : values;
}

/** By the name that a usage line or a flag gives to the value. */
async function valuesOf(name: string | undefined, place: Place): Promise<Offer> {
  switch (name) {
    case "id":
      return place.line.name[0] === "init" ? [] : specIds(place);
    case "spec":
      return specIds(place);
    case "task":
    case "other":
      return (await planOf(place)).tasks.map(({ id, text }) => ({ value: id, description: text }));
    case "batch":
      return plain(unique((await planOf(place)).tasks.flatMap(({ batch }) => batch ?? [])));
    case "gate":
      return (await planOf(place)).gates.map(({ id, text }) => ({ value: id, description: text }));
    case "host":
      return plain(HOST_NAMES.filter((host) => !place.line.positionals.includes(host)));
    case "shell":
      return plain(SHELLS);
    default:
      return /^(path|file|folder)s?$/i.test(name ?? "") ? "files" : [];
  }
}

/** The archive is offered to `restore`, and to the rest only once no active spec fits what was typed. */
function specIds({ workspace, line, prefix }: Place): Candidate[] {
  const fitting = (location: "active" | "archive"): Candidate[] =>
    plain(specFolders(workspace, [location]).map(({ id }) => id)).filter(({ value }) => value.startsWith(prefix));
  if (line.name[0] === "restore") return fitting("archive");
  const active = fitting("active");
  return active.length > 0 || prefix === "" ? active : fitting("archive");
}

async function planOf({ workspace, id }: Place): Promise<Pick<TaskList, "tasks" | "gates">> {
  try {
    return (await listTasks(workspace, { id })).data;
  } catch {
    // No spec, or several to choose from: there is nothing to offer yet.
    return { tasks: [], gates: [] };
  }
}
