// How the names of secrets end, as parts of patterns that ignore case.

const notAfter = (words: string): string => `(?<!(?<![a-z])(?:${words})[_-]?)`;

/** `max_token` is a count, and `--no-password` a switch. */
const NO_SETTING = notAfter("max|min|num|no|has|is|ask|show|skip|require|prompt");
const PASSWORD = "pass(?:w(?:or)?d|phrase)";
const PASS = `(?<![a-z])${notAfter("multi|single|one|two|first|second|render")}pass|sshpass|(?<=[_-])pwd?`;
const KEY = "(?:api|access|private|secret|account|auth|license|encryption|signing|master)[_-]?key(?:[_-]base)?";
const TOKEN = `${notAfter("next|page|start|end|stop|eos|bos|pad|unk|unexpected ")}token`;

// Each looks ahead first, which spares most places the slower look behind.
export const PASSWORD_NAME = `(?=pass)${NO_SETTING}${PASSWORD}`;
export const SECRET_NAME = `(?=pass|pw|pri|se|ssh|sig|to|cre|a[cpu]|lic|enc|mas)${NO_SETTING}(?:${PASSWORD}|${PASS}|${KEY}|${TOKEN}|(?<![a-z])auth|secret|credentials?)`;

/** Every name holds one of these. */
export const NAME_HINT = "pass|auth|[_-]pw|key|secret|token|credential";
