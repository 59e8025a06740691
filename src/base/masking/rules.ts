import { NAME_HINT, PASSWORD_NAME, SECRET_NAME } from "./names.js";
import { EXAMPLE_DOMAIN } from "./personal.js";
import { GRADE, type Grade, gradeOf, isFiller, isMadeUp } from "./values.js";

/*
 * The one table of where secrets stand. A rule finds a value, and says what grade (see values.ts) makes it a secret
 * in each *setting*:
 *
 * - `text` is prose, a document or a program's output. A wrong mask there loses words for good.
 * - `line` is a shell line, in which `--password` is followed by a password, however it looks.
 * - `step` is a command that has been run. Only a copy is masked, so a doubt costs nothing. Its words are joined by
 *   NUL, which no argument can hold, so that one pattern fits both arguments and the script of `sh -c`.
 * - `suspect` is text again, for what earns a warning and no mask.
 *
 * No pattern may scan far from more than one start and then fail: each must run in linear time.
 */

export type Setting = "text" | "line" | "step" | "suspect";

export interface Rule extends Partial<Record<Setting, Grade>> {
  /** Found, in any case, in every text that the rule fits. It spares most texts the pattern. */
  hint: string;
  /** What stands before the value, and stays. It has no capturing group. */
  lead: string;
  /** By default, a quoted string or a word. */
  value?: string;
  /** In a step, a value that ends an argument may hold spaces. */
  endsArgument?: boolean;
  matchCase?: boolean;
  /** By default, `gradeOf`. */
  grade?: (value: string, lead: string, after: string) => Grade;
}

const { none, stock, plain, real } = GRADE;
const { raw } = String;

/** By their prefixes, which also serve as the hint. */
const TOKENS: readonly (readonly [prefix: string, rest: string])[] = [
  ["AKIA|ASIA", raw`[A-Z\d]{16}\b`],
  ["gh[pousr]_|npm_|hf_|do[opr]_v1_|shp(?:at|ca|pa|ss)_|whsec_|gsk_|lin_api_", raw`[A-Za-z\d]{20,}`],
  ["github_pat_|pypi-AgE|dckr_pat_|GOCSPX-|ya29\\.|hvs\\.", raw`[\w-]{20,}`],
  ["gl(?:pat|ptt|rt|dt)-", raw`[\w-]{20,}(?:(?:\.[a-z\d]{2})?\.[a-z\d]{9}\b)?`],
  ["sk-", raw`(?=[\w-]{0,60}?[A-Z\d][A-Za-z\d]{15}|(?:ant|proj|svcacct)-[\w-]{60})[\w-]{20,}`],
  ["[sr]k_(?:live|test)_", raw`\w{10,}`],
  ["xox[abeprs]-|xapp-", raw`[\w-]{10,}`],
  ["AIza", raw`[\w-]{30,}`],
  ["SG\\.", raw`[\w-]{16,64}\.[\w-]{16,}`],
  ["AGE-SECRET-KEY-1", raw`[A-Z\d]{58}`],
  ["eyJ", raw`(?<!-eyJ)[\w-]{8,}\.[\w-]{8,}\.[\w-]{8,}`],
];
const ofToken = (value: string): Grade => (isFiller(value) ? stock : real);

const KEY_EDGE = "[A-Z ]{0,30}PRIVATE KEY(?: BLOCK)?-----";
const WHOLE_KEY = `(?:[^-]|-(?!----)){0,20000}-----END ${KEY_EDGE}`;
const CUT_KEY = raw`(?:(?:[\s>"',]|\\[nr]){1,40}(?:[\w+/=]{16,}|(?:Proc-Type|DEK-Info|Version|Comment): [^\n\\]{0,80})){0,500}`;
/** Documents name the first and last lines of a key with nothing, or dots, between them. */
const ofKey = (value: string): Grade =>
  value.match(/[A-Za-z\d+/]{16,}/g)?.some((run) => /\d|[a-z][A-Z]{2}/.test(run) && !/^x+$/i.test(run)) ? real : none;

/** In code, a short word or a phrase after such a name is a label far more often than a password. */
const ofLiteral = (value: string): Grade => (/^[a-z\d]{6,}$/.test(value) ? gradeOf(value) : none);

const GAP = raw`(?:\0|[ \t]{1,8})`;
const ONE_COMMAND = raw`[^\n;|&]{0,200}`;
/** What a program searches for is not given to it as a secret. */
const NOT_SOUGHT = raw`(?<!\b(?:[ef]?grep|rg|ag|ack|findstr|sed|awk)[ \0]${ONE_COMMAND})`;
const flag = (name: string): string => raw`(?<![\w-])--?[\w.-]{0,40}?${name}`;
const NO_FLAG = raw`(?!--|-\w(?![^\s\0]))`;

/** A program and its options up to one of them. A sentence that only names the program does not fit. */
function option(programs: string, name: string): string {
  const word = raw`\0[^-\0][^\0]{0,200}(?=\0)|[ \t]{1,8}(?:"[^"\n]{0,200}"|'[^'\n]{0,200}'|[^-\s\0"';|&][^\s\0;|&]{0,200})`;
  const other = raw`${GAP}-[^\s\0;|&]{1,100}(?:${word})?`;
  return raw`(?<![\w.-])(?:${programs})(?:${word})?(?:${other}){0,12}?${GAP}${name}`;
}

const MYSQL = raw`(?:mysql|mariadb)[a-z-]{0,10}`;
const MONGO = raw`mongo(?:sh|dump|restore|export|import|(?=${ONE_COMMAND}[ \0]--?u))`;
const WEB_CLIENT = raw`\b(?:curl|wget|https?(?=[ \0]))\b`;
const REGISTRY_LOGIN = `(?:docker|podman|buildah|skopeo|oras|registry|az|oc|cf)${GAP}login`;
const ASSIGNED = raw`\w{1,60}=(?:"[^"\n]{0,200}"|'[^'\n]{0,200}'|[^\s\0"']{0,200})${GAP}`;
const COMMAND_START = raw`(?:^|[\n;&|(!{]|\b(?:then|do|env|export|sudo|time|exec)[ \0]|-[a-z]{0,3}c[ \0]["']?)[ \t]{0,8}(?:${ASSIGNED}){0,8}`;
const PASSED_ON = raw`(?:\b(?:docker|podman)\b${ONE_COMMAND}[ \0]-e|--(?:env|build-arg|from-literal))[ \0=]["']?`;
/** They make the value before them an example. */
const DOTS = raw`(?:\.{3}|…)?`;
const EQUALS = raw`\\?["']?[ \t]{0,4}(?::=|=>|[=:](?![=:]))[ \t]{0,4}`;

export const RULES: readonly Rule[] = [
  {
    hint: "PRIVATE KEY",
    lead: "",
    value: `-----BEGIN ${KEY_EDGE}(?:${WHOLE_KEY}|${CUT_KEY})`,
    matchCase: true,
    grade: ofKey,
    text: real,
  },
  {
    hint: raw`\b(?:${TOKENS.map(([prefix]) => prefix).join("|")})`,
    lead: "",
    value: raw`\b(?:${TOKENS.map(([prefix, rest]) => `(?:${prefix})${rest}`).join("|")})`,
    matchCase: true,
    grade: ofToken,
    text: real,
  },
  { hint: "hooks\\.slack", lead: raw`hooks\.slack\.com/services/`, value: raw`[\w/]{20,}`, grade: ofToken, text: real },
  {
    hint: "secret_?access|accountkey",
    lead: `(?:secret_?access_?key|accountkey)${EQUALS}["']?`,
    value: raw`[A-Za-z\d+/]{40,}={0,2}`,
    grade: ofToken,
    text: real,
  },

  // A password in a URL. A port, and a path with an `@` in it, look much the same.
  {
    hint: "://",
    lead: raw`://[^\s\0:/@?#"'<>]{0,200}:(?!\d{1,5}[/?#,"')]|\w{0,20}[?#]/)`,
    value: raw`[^\s\0/"<>\x60]{1,200}(?:/[^\s\0/@"<>\x60]{0,100}){0,3}?(?=@[\w[$<{])`,
    grade: ofLogin,
    text: plain,
    step: stock,
  },

  // Headers.
  {
    hint: "authorization",
    lead: raw`authorization${EQUALS}["']?(?:(?:Bearer|Basic|Token|Bot|ApiKey|Negotiate)[ \t]{1,4})?`,
    value: raw`[\w$~+/=-]+(?:[.:|][\w~+/=-]+){0,8}${DOTS}`,
    grade: ofHeader,
    text: real,
    step: stock,
  },
  { hint: "bearer", lead: raw`\bBearer[ \t]{1,4}`, value: raw`[\w~+/=-]{16,}(?:\.[\w~+/=-]+){0,8}${DOTS}`, text: real },
  { hint: "cookie", lead: raw`[\0"']cookie: ?${NOT_SOUGHT}`, value: raw`[^\0"']+`, step: stock },
  {
    hint: NAME_HINT,
    lead: raw`(?:-H|--header)[ \0=]["']?[\w-]{0,40}?${SECRET_NAME}: ?`,
    line: real,
  },

  // Flags. In a sentence, a word follows `--password` too.
  { hint: "pass", lead: `${flag(PASSWORD_NAME)}(?:=|${GAP}(?=["']))`, text: plain },
  {
    hint: "pass",
    lead: `${flag(PASSWORD_NAME)}(?:=|${GAP}${NO_FLAG})${NOT_SOUGHT}`,
    // In a command that runs, `secret123` is the password, however poor.
    grade: (value) => (gradeOf(value) === stock && !isMadeUp(value) ? plain : gradeOf(value)),
    line: plain,
  },
  { hint: NAME_HINT, lead: `${flag(SECRET_NAME)}(?:=|${GAP}${NO_FLAG})`, text: real },
  {
    hint: NAME_HINT,
    lead: `${flag(SECRET_NAME)}(?:=|${GAP}${NO_FLAG})${NOT_SOUGHT}`,
    endsArgument: true,
    step: stock,
  },

  // The short options of well-known programs. To mysql, -P is the port.
  {
    hint: "mysql|mariadb",
    lead: option(MYSQL, raw`-p(?!(?:rint0?|rune|assword)\b)`),
    matchCase: true,
    text: plain,
  },
  {
    hint: "mysql|mariadb",
    lead: raw`\b${MYSQL}[ \0](?:${ONE_COMMAND}?[ \0])?-p`,
    matchCase: true,
    endsArgument: true,
    step: stock,
  },
  {
    hint: "curl|wget|http[s \\0]",
    lead: raw`${WEB_CLIENT}${ONE_COMMAND}?[ \0](?:-[a-z]{0,6}u|-a|--(?:proxy-)?user)[\0 =]?["']?[^\s\0:]{0,100}:(?!//)`,
    endsArgument: true,
    grade: ofLogin,
    text: plain,
    step: stock,
  },
  {
    hint: "sshpass|login|mongo|sqlcmd|redis-cli",
    lead: `(?:\\bsshpass${GAP}-p|${option(`${REGISTRY_LOGIN}|${MONGO}|sqlcmd`, "-p")}|${option("redis-cli", "-a")})${GAP}?${NO_FLAG}`,
    endsArgument: true,
    text: real,
    line: plain,
    step: stock,
  },
  { hint: "login", lead: raw`\0login\0(?:${ONE_COMMAND}?\0)?-p\0${NO_FLAG}`, endsArgument: true, step: stock },
  {
    hint: NAME_HINT,
    lead: raw`\b(?:set|config)${GAP}[\w./:-]{0,80}?${SECRET_NAME}${GAP}${NO_FLAG}`,
    endsArgument: true,
    line: real,
    step: stock,
  },

  // A variable that a command sets.
  {
    hint: NAME_HINT,
    lead: raw`${SECRET_NAME}=(?<=(?:${COMMAND_START}|${PASSED_ON})\w{1,60}=)(?<!\w\(\w{1,60}=)${NOT_SOUGHT}`,
    line: plain,
  },
  { hint: NAME_HINT, lead: `${SECRET_NAME}=${NOT_SOUGHT}`, endsArgument: true, grade: ofAssigned, step: stock },

  // Any other value after such a name.
  { hint: NAME_HINT, lead: raw`${SECRET_NAME}(?:\\?"[ ]?:[ ]?|(?<=[\0"'][\w-]{1,60}): ?)${NOT_SOUGHT}`, step: stock },
  { hint: NAME_HINT, lead: `${SECRET_NAME}${EQUALS}`, grade: ofAssigned, suspect: real, step: real },
  {
    hint: "pass|secret|key",
    lead: raw`(?:${PASSWORD_NAME}|secret|api[_-]?key)${EQUALS}(?=\\?["'])`,
    grade: ofLiteral,
    suspect: plain,
  },
  { hint: "pass", lead: raw`PASS(?:WORD|WD)?=(?<![a-zY]PASS=)`, matchCase: true, grade: ofLiteral, suspect: plain },
];

/** The name of a scheme stands where a credential would, and `user:password` in base64 is a stock value. */
function ofHeader(value: string, lead: string): Grade {
  if (!/basic\s+$/i.test(lead) || !/^[A-Za-z\d+/]{8,400}={0,2}$/.test(value)) return gradeOf(value);
  const [, password] = /^[ -9;-~]*:([ -~]*)$/.exec(Buffer.from(value, "base64").toString()) ?? [];
  if (password === undefined) return gradeOf(value);
  return password !== "" && gradeOf(password) < plain ? stock : real;
}

/** `app:app@db` and `app:app_password@db` are defaults, like `changeme`, and `a:b@example.com` is an example. */
function ofLogin(value: string, lead: string, after: string): Grade {
  const grade = gradeOf(value);
  if (grade !== plain) return grade;
  const host = /^@([\w.-]+)/.exec(after)?.[1] ?? "";
  // Words outside ASCII are "password" in the writer's language.
  const isLabel = /^.$|pass(?:word)?$|^[^ -~]+$/i.test(value);
  return isLabel || lead.endsWith(`${value}:`) || EXAMPLE_DOMAIN.test(host) ? stock : plain;
}

/** `api_key=api_key` passes a variable on. */
function ofAssigned(value: string, lead: string): Grade {
  const name = /^[\w-]+/.exec(lead)?.[0] ?? "";
  return /^[\w.]{1,60}\)?$/.test(value) && /[_.)]/.test(value) && value.replace(")", "").endsWith(name)
    ? none
    : gradeOf(value);
}
