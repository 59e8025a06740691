/** How much a value looks like a secret, by itself. Each grade is more so than the one before. */
export const GRADE = {
  /** A variable, a slot to fill in, a path or a setting: `$TOKEN`, `<token>`, `./key.pem`, `auto`. */
  none: 0,
  /** What people write for want of a secret: `changeme`, `your-api-key`, `xxxx`. */
  stock: 1,
  /** Could as well be a word or a name: `x`, `hunter`. */
  plain: 2,
  /** No word: `hunter2x`, `Zx8kq2Lm`. */
  real: 3,
} as const;
export type Grade = (typeof GRADE)[keyof typeof GRADE];

const VARIABLE = /\$[{(]|(?<![A-Za-z\d])\$[A-Z_]{2}|^\$(?:[a-zA-Z_]+\d?|\d|env:\w+)(?![\w!@#%^*$])|^%\w+%|^%[sdv]$/;
const SLOT = /^(?:[#{]\{|<%|&lt;|\\?[<[{(][\w .:|/\\-]*(?:[>\]})]|$))|\.\.\.|…|^[*•#?_.-]+$/;
const PATH =
  /^(?:(?:\.\.?|~)?\/(?![A-Za-z\d+/]{24,}=*$)|[A-Za-z]:[\\/]|[a-z][a-z\d+]{1,12}:\/\/|(?:env|file|arn):|(?:id|src)=)|\.(?:json|ya?ml|toml|txt|pem|key|p12|env|md|[jt]s|py)$/;
const CODE =
  /^(?:new |await )?[A-Za-z_][\w.]{0,80}(?:\(|\[(?:[\d:-]*\]|$))|^(?:process|os|env|this|self|config|secrets|req|settings|var)\./;
const SETTING =
  /^(?:true|false|yes|no|on|off|null|nil|none|undefined|auto|always|never|required|optional|prompt|stdin|basic|bearer|digest|oauth2?|\d\d?|\d+:\d+)$/i;

/** Words that say a value is made up, whatever stands beside them. */
const TELLING =
  "your|my|example|sample|dummy|fake|mock|placeholder|change|changeme|changeit|replace|insert|redacted|todo|invalid|wrong|expired|insecure|here";
/** Words that say so when the value has no other. */
const GENERIC =
  "pass(?:w(?:or)?d|phrase)?|p[a@]ssw0rd|p@ssword|pwd?|secrets?|tokens?|keys?|api|access|refresh|auth|jwt|client|private|user(?:name)?|name|login|admin|root|guest|postgres(?:ql)?|mysql|mongo|redis|minio|db|app|test(?:ing)?|demo|dev(?:elopment)?|local|prod(?:uction)?|default|super|very|top|strong|secure|long|random|new|old|bad|valid|some|the|this|a|an|me|in|not|real|value|string|text|hashed|foo|bar|baz|sk|x{3,}";
const STOCK_WORD = new RegExp(`^(?:${TELLING}|${GENERIC}){1,4}[!@#]?(?:0?\\d|12|123|1234|12345|123456|456|789)?$`, "i");
const TELLING_WORD = new RegExp(`^(?:${TELLING})$`, "i");
/** Names with a digit in them, which would pass for random. */
const TERM =
  /^(?:(?:base|sha|md|aes|rsa|[hre]s|ed|argon|pbkdf|oauth|utf|u?int|float|bytes|pkcs|x|ipv|http|v|es|python)\d{1,5}[a-z]{0,7}|\d{1,5}(?:bits?|bytes|chars|days|hours|min|ms))$/i;

/** True for the body of a token that someone typed to show its shape. Chance gives a real one none of these. */
export function isFiller(body: string): boolean {
  return (
    /([A-Za-z\d])\1{7}|x{6}|X{6}|EXAMPLE|[eE]xample|(?<![A-Za-z\d])(?:your|YOUR)[_-][A-Za-z]{3}/.test(body) ||
    (body.length < 80 && body.split(/[_-]/).every((part) => /^(?:[a-z]{0,13}|[A-Z]{0,13}|\d{1,3})$/.test(part)))
  );
}

const IDENTIFIER = /^[A-Za-z]+\d{1,5}[A-Za-z]*(?:Key|Token|Client|Provider|Array|String|Type)$/;

function isRandom(part: string): boolean {
  if (part.length < 6 || TERM.test(part) || IDENTIFIER.test(part) || STOCK_WORD.test(part)) return false;
  if (/\d/.test(part)) return /[a-z]/i.test(part) || part.length >= 16;
  if (/[!@#$%^&*+]./.test(part)) return /[a-z]/.test(part) && /[A-Z]/.test(part);
  // Names in camel case have longer words than chance gives.
  return part.length >= 16 && (part.match(/[a-z][A-Z]/g)?.length ?? 0) * 5.5 >= part.length;
}

/** A secret's start says enough, and a hostile value can be megabytes long. */
const MOST_JUDGED = 200;

export function gradeOf(whole: string): Grade {
  const value = whole.slice(0, MOST_JUDGED);
  if ([SETTING, VARIABLE, SLOT, PATH, CODE].some((pattern) => pattern.test(value))) return GRADE.none;
  const parts = value.replace(/!$/, "").split(/[\s_./:,=-]+/);
  const hasRandomPart = parts.some(isRandom);
  if (/x{6}|X{6}|EXAMPLE/.test(value) || parts.every((part) => STOCK_WORD.test(part) || /^(?:123|456)?$/.test(part)))
    return GRADE.stock;
  if (!hasRandomPart) return parts.some((part) => TELLING_WORD.test(part)) ? GRADE.stock : GRADE.plain;
  return /\s/.test(value) ? GRADE.plain : GRADE.real;
}

/** True for a value that says of itself that it is none: `changeme`, `your-password`, `xxxxxx`. */
export function isMadeUp(value: string): boolean {
  return /x{4}/i.test(value) || value.split(/[\s_.-]+/).some((part) => TELLING_WORD.test(part));
}
