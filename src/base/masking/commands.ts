import { escapeRegExp } from "../text/text.js";
import { MASK, maskCredentials } from "./credentials.js";

/*
 * A command is masked more eagerly than prose: whatever follows `--password` is one, however it looks.
 * Its words are joined by NUL, which no argument can hold, so that one pattern finds a secret
 * both in an argument of its own and inside the script of `sh -c`.
 */

const NAME =
  "(?:pass(?:w(?:or)?d|phrase)|(?<![a-z])(?:pass|auth)|[_-]pwd?|secret|token|credentials?|(?:api|access|private|secret|account|auth|license)[_-]?key)";
const GAP = String.raw`(?:\0|[ \t]{1,8})`;
const IN_SCRIPT = String.raw`"[^"\0]*"|'[^'\0]*'|[^\s\0]+`;
const VALUE = String.raw`(?!--)(?:(?<=\0)[^\0]+|${IN_SCRIPT})`;
const SAME_COMMAND = String.raw`\b[^\n;|&]{0,300}?[\0 ]`;

// In each, the first group stays and the rest is the secret.
const SECRETS = [
  // An argument that is one assignment may hold spaces. After `-c` it is a script.
  String.raw`((?<!\0-[a-z]{0,3}c)\0[\w.-]{0,60}?${NAME}=)[^\0]+`,
  `(${NAME}=)(?:${IN_SCRIPT})`,
  String.raw`([\0\s]--?[\w-]{0,40}?${NAME}${GAP})${VALUE}`,
  String.raw`(\b(?:set|config)${GAP}[\w./:-]{0,80}?${NAME}${GAP})${VALUE}`,
  String.raw`([\0"'](?:[\w-]{0,40}?${NAME}|[\w-]{0,10}authorization|cookie):[ ]?)[^\0"']+`,
  String.raw`(${NAME}"[ ]?:[ ]?")(?:[^"\\\0]|\\[^\0])+`,
  String.raw`(\b(?:curl|wget|https?)${SAME_COMMAND}(?:-[a-z]{0,6}u|-a|--(?:proxy-)?user)[\0 =]?["']?[^\s\0:]{0,100}:)(?:(?<=\0[^\s\0]{1,120})[^\0]+|[^\s\0"']+)`,
  String.raw`(\b(?:sshpass|login|mongo\w{0,10}|sqlcmd)${SAME_COMMAND}-p${GAP}?)${VALUE}`,
  String.raw`(\bredis-cli${SAME_COMMAND}-a${GAP})${VALUE}`,
]
  .map((source) => new RegExp(source, "gi"))
  // Here the case matters: -P is the port.
  .concat(new RegExp(String.raw`(\b(?:mysql|mariadb)\w{0,10}${SAME_COMMAND}-p)(?:${IN_SCRIPT})`, "g"));

const SECRET_VARIABLE = new RegExp(`${NAME}$`, "i");
const REFERENCE = /^"?\$(?:[A-Z_][A-Z_\d]*|\{\w+\})"?;?$/;
/** A shorter value would be found all over a command by chance. */
const MIN_SECRET_LENGTH = 6;

/** A command without its credentials, including those that a shell filled in from a variable of `env`. */
export function maskCommand(command: readonly string[], env: Readonly<Record<string, string | undefined>>): string[] {
  const known = Object.entries(env)
    .flatMap(([name, value = ""]) => (value.length >= MIN_SECRET_LENGTH && SECRET_VARIABLE.test(name) ? [value] : []))
    .sort((a, b) => b.length - a.length);
  let line = command.join("\0");
  for (const secret of known) line = line.replaceAll(secret, MASK);
  for (const pattern of SECRETS)
    line = line.replace(pattern, (whole, lead: string) =>
      REFERENCE.test(whole.slice(lead.length)) ? whole : lead + MASK,
    );
  return line.split("\0").map(maskCredentials);
}

/** What a committed file must not say about the machine. */
export interface Machine {
  root: string;
  home: string;
  host: string;
  login: string;
}

const ELIDED = "…";
const ABSOLUTE_PATH =
  /(?<=^|[\s"'=,(<>]|:(?!\/\/)|file:\/\/|^-\w)(?:\/(?!dev\/)|[A-Za-z]:[\\/])(?:[^\s"'=:,;()<>|&\\/]+[\\/])+/g;

function replaceFolder(text: string, folder: string, sign: string): string {
  return folder.length > 1
    ? text.replace(new RegExp(`(?<![\\w.~/-])${escapeRegExp(folder)}(?![\\w.-])`, "g"), sign)
    : text;
}

/** A text with the workspace's own path as `.`, so that it is the same wherever the workspace is. */
export function relocated(text: string, root: string): string {
  return replaceFolder(text, root, ".");
}

/** A word of a command, fit to commit. Of a path outside the workspace and the home folder, only the last name stays. */
export function portable(word: string, { root, home, host, login }: Machine): string {
  let text = replaceFolder(relocated(word, root), home, "~").replace(ABSOLUTE_PATH, `${ELIDED}/`);
  if (login) text = text.replace(new RegExp(`(?<![\\w.-])${escapeRegExp(login)}(?=@)`, "g"), ELIDED);
  if (host && host !== "localhost")
    text = text.replace(new RegExp(`(?<![\\w.-])${escapeRegExp(host)}(?![\\w-])`, "g"), ELIDED);
  return text;
}

/** True when other commands have this stored form too. */
export function hidesSomething(stored: readonly string[]): boolean {
  return stored.some((word) => word.includes(MASK) || word.includes(ELIDED));
}

/** True when `word` agrees with a stored word in all that the latter does not hide. */
export function couldStandFor(stored: string, word: string): boolean {
  const [first = "", ...rest] = stored.replaceAll(MASK, ELIDED).split(ELIDED);
  const last = rest.pop();
  if (last === undefined) return word === stored;
  let position = first.length;
  for (const part of rest) {
    const found = word.indexOf(part, position);
    if (found < 0) return false;
    position = found + part.length;
  }
  return word.startsWith(first) && word.slice(position).endsWith(last);
}
