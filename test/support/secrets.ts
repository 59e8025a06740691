// Made-up values, put together here so that no scanner takes this file for a leak.
export const GITHUB_TOKEN = ["ghp", "a1B2".repeat(9)].join("_");
export const AWS_KEY = `AKIA${"Q7".repeat(8)}`;

const LETTERS = "abcdefghijklmnopqrstuvwxyz";
const DIGITS = "0123456789";
const UPPER = LETTERS.toUpperCase() + DIGITS;
const ALPHANUMERIC = LETTERS + UPPER;

/** One made-up secret of each kind, as `[kind, text before it, secret, text after it]`. The same seed gives the same. */
export function madeUpSecrets(seed) {
  let state = seed * 7919 + 1;
  const from = (alphabet) => (length) =>
    Array.from({ length }, () => {
      state = (state * 48271) % 2147483647;
      return alphabet[state % alphabet.length];
    }).join("");
  const [any, upper, digits, hex] = [ALPHANUMERIC, UPPER, DIGITS, `${DIGITS}abcdef`].map(from);
  const [urlSafe, base64] = [`${ALPHANUMERIC}_-`, `${ALPHANUMERIC}+/`].map(from);
  const password = () => `${any(5)}${digits(1)}${any(6)}`;
  const edge = (word, kind) => `-----${word} ${kind.replace("#", ["PRIVATE", "KEY"].join(" "))}-----`;
  const key = (kind, gap = "\n", head = "") =>
    [edge("BEGIN", kind), head + base64(64), base64(64), `${base64(10)}==`, edge("END", kind)].join(gap);
  const bare = {
    "AWS key id": `AKIA${upper(16)}`,
    GitHub: `ghp_${any(36)}`,
    "GitHub, fine-grained": `github_pat_${any(22)}_${any(59)}`,
    GitLab: `glpat-${urlSafe(20)}`,
    "GitLab, routable": `glpat-${urlSafe(40)}.${hex(9)}`,
    npm: `npm_${any(36)}`,
    PyPI: `pypi-AgEIcHlwaS5vcmc${urlSafe(120)}`,
    Slack: `xoxb-${digits(12)}-${digits(12)}-${any(24)}`,
    Stripe: `sk_live_${any(24)}`,
    Google: `AIza${urlSafe(35)}`,
    OpenAI: `sk-proj-${urlSafe(156)}`,
    Anthropic: `sk-ant-api03-${urlSafe(93)}AA`,
    "Hugging Face": `hf_${from(LETTERS + LETTERS.toUpperCase())(34)}`,
    SendGrid: `SG.${urlSafe(22)}.${urlSafe(43)}`,
    JWT: `eyJ${urlSafe(33)}.eyJ${urlSafe(60)}.${urlSafe(43)}`,
    age: `AGE-SECRET-KEY-1${upper(58)}`,
    PEM: key("RSA #"),
    "PEM, encrypted": key("RSA #", "\n", `Proc-Type: 4,ENCRYPTED\nDEK-Info: AES-128-CBC,${hex(32)}\n\n`),
    "PEM, in JSON": key("#", "\\n"),
    "PEM, cut short": `${edge("BEGIN", "EC #")}\n${base64(64)}`,
    OpenSSH: key("OPENSSH #"),
    PGP: key("PGP # BLOCK"),
  };
  return [
    ...Object.entries(bare).map(([kind, secret]) => [kind, "use `", secret, "` here"]),
    ["AWS secret", "AWS_SECRET_ACCESS_KEY=", base64(40), ""],
    ["Slack webhook", "https://hooks.slack.com/services/", `T${upper(8)}/B${upper(8)}/${any(24)}`, ""],
    ["Bearer", "Authorization: Bearer ", hex(32), "."],
    ["Bearer, in JSON", '{"Authorization": "Bearer ', password(), '"}'],
    ["Basic", "Authorization: Basic ", btoa(`app:${password()}`), ""],
    ["URL", "postgres://app:", password(), "@db.internal:5432/app"],
    ["URL without a user", "redis://:", password(), "@cache"],
    ["flag", "run deploy --password ", password(), ", then wait"],
    ["flag with =", "deploy --db-password=", any(10), " now"],
    ["token flag", "deploy --token ", hex(32), ""],
    ["mysql", "mysql -u app -p", any(10), " shop"],
    ["curl", "curl -s -u me:", any(10), " https://host"],
  ];
}
