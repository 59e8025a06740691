import { clip } from "../text/text.js";

export const MASK = "[redacted]";

// Each pattern's first group, where it has one, is context that stays. All run in linear time.
const CREDENTIALS = [
  /-----BEGIN [A-Z ]{0,30}PRIVATE KEY(?: BLOCK)?-----(?:(?:[^-]|-(?!----)){0,20000}-----END [A-Z ]{0,30}PRIVATE KEY(?: BLOCK)?-----|(?:\s+[\w+/=]{16,})*)/g,
  /\b(?:AKIA|ASIA)[A-Z0-9]{16}\b/g,
  /\b(?:gh[pousr]_|npm_|hf_|dop_v1_|shpat_|whsec_)[A-Za-z\d]{20,}|\b(?:github_pat_|glpat-|pypi-AgE)[\w-]{20,}/g,
  /\bsk-(?=[\w-]{0,40}?[A-Za-z\d]{16})[\w-]{20,}|\b[sr]k_(?:live|test)_\w{10,}/g,
  /(\b(?:mysql|mysqldump|mariadb)\b[^\n]{0,200}?\s-p)(?!\[redacted\]|\$)[^\s"']+/g,
  /\bxox[abeprs]-[\w-]{10,}|\bAIza[\w-]{30,}|\bSG\.[\w-]{16,64}\.[\w-]{16,}/g,
  /(?<![\w-])eyJ[\w-]{8,}\.[\w-]{8,}\.[\w-]{8,}/g,
  /(hooks\.slack\.com\/services\/)[\w/]{20,}/g,
  /(:\/\/[^\s:/@]{0,200}:)(?!\[redacted\]|[$<{]|\d+\/)[^\s/]{1,200}(?:\/[^\s/@]{0,100}){0,3}?(?=@)/g,
  /(\bBearer\s{1,4}|\bAuthorization["']?:\s{0,4}["']?(?:Basic|Token)\s{1,4})(?=[\w.~+/=-]{0,200}[\d=]|[\w.~+/-]{24})[\w.~+/=-]{8,}/gi,
  /(\bcurl\b[^\n]{0,200}?\s(?:-u|--user)[ =]["']?[^\s:]{1,100}:)(?!\[redacted\]|\$)[^\s"']+/g,
];

const SECRET_NAME =
  "(?:passw(?:or)?d|passphrase|[_-]pass|secret(?:[_-]key[_-]base)?|token|(?:api|access|private|secret|account|encryption|signing)[_-]?key)";
const ASSIGNMENT = String.raw`${SECRET_NAME}\\?["']?[ \t]{0,4}[=:][ \t]{0,4}|--[\w-]{0,30}?${SECRET_NAME} {1,4}`;
// Quoted, also inside another string; or bare, where an `&` ends it only before another parameter or command.
const VALUE = String.raw`(\\?["'])([^"'\n]{1,500}?)\2|((?:[^\s"'&,;\x60\\]|&(?![\w-]+=|&|\s|$))+)`;
const NAMED_VALUE = new RegExp(`(${ASSIGNMENT})(?:${VALUE})`, "gi");
/** A variable, a slot, a path, a call or a keyword. */
const NOT_A_SECRET =
  /^[$<{%*[(=-]|^(?:\.\.?|~)?\/(?![A-Za-z\d+/]{24,}=*$)|^process\.env|^\w+(\.\w+)*\(|^(true|false|null|none|undefined)$/i;

/** `password=hunter` is a secret; `token: expired` and `TOKEN=$TOKEN` are not. */
function looksSecret(lead: string, value: string, quoted: boolean): boolean {
  if (value.length < 4 || NOT_A_SECRET.test(value)) return false;
  if (/\w=$/.test(lead) || (quoted && !/\s/.test(value))) return true;
  return value.length >= 6 && /\d/.test(value) && /[a-z]/i.test(value) && !/\s/.test(value);
}

export function maskCredentials(text: string): string {
  // Every pattern needs one of these, and most prose has none.
  if (!/[-_:=.]|AKIA|ASIA|AIza|bearer/i.test(text)) return text;
  const masked = CREDENTIALS.reduce(
    (result, pattern) => result.replace(pattern, (_, lead: unknown) => (typeof lead === "string" ? lead : "") + MASK),
    text,
  );
  return masked.replace(NAMED_VALUE, (whole, lead: string, quote = "", quoted?: string, bare?: string) =>
    looksSecret(lead, quoted ?? bare ?? "", quote !== "") ? lead + quote + MASK + quote : whole,
  );
}

/** A copy of any JSON value with every string masked. Keys, which are paths and names, stay. */
export function maskDeep<Value>(value: Value): Value {
  return JSON.parse(JSON.stringify(value), (_, item: unknown) =>
    typeof item === "string" ? maskCredentials(item) : item,
  );
}

export type Exposure = "credential" | "home path" | "e-mail address";

const HOME_PATH =
  /(?:^|[^\w.~/-]|file:\/\/)(?:\/(?:home|Users)\/[\p{L}\w.-]+|\/root\/|[A-Za-z]:[\\/]{1,2}Users[\\/]{1,2}[\p{L}\w.-]+)/u;
const EMAIL =
  /(?<![\w.+:/\]-])(?!git@|noreply@)[\w.+-]{1,64}@(?:[a-z\d-]{1,63}\.){1,8}(?!(?:png|jpe?g|svg|webp|gif)\b)[a-z]{2,24}\b/i;

/** What in a text should not be committed. */
export function exposuresIn(text: string): Exposure[] {
  const found: Exposure[] = [];
  if (maskCredentials(text) !== text) found.push("credential");
  if (HOME_PATH.test(text)) found.push("home path");
  if (text.includes("@") && EMAIL.test(text.replaceAll("mailto:", " "))) found.push("e-mail address");
  return found;
}

/** The lines of a document that expose something. */
export function exposedLines(text: string): { line: number; kind: Exposure }[] {
  if (exposuresIn(text).length === 0) return [];
  return text.split("\n").flatMap((content, index) => exposuresIn(content).map((kind) => ({ line: index + 1, kind })));
}

export function describeExposure(kind: Exposure): string {
  return kind === "e-mail address" ? `an ${kind}` : `a ${kind}`;
}

/** The start of a text from someone's file. It is masked first, since a secret that is cut in two is not recognised. */
export function maskedExcerpt(text: string, bytes: number): string {
  return clip(maskCredentials(clip(text, bytes + 4000)), bytes);
}
