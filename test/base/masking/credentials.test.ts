import { expect, test } from "vitest";
import { maskCommand, maskCommandLine } from "../../../src/base/masking/commands.js";
import { MASK, maskCredentials, maskerFor, maskKeepingLines } from "../../../src/base/masking/credentials.js";
import { exposuresIn, withoutAllowComment } from "../../../src/base/masking/exposures.js";
import { AWS_KEY, GITHUB_TOKEN, madeUpSecrets } from "../../support/secrets.js";

const kindsIn = (text) => exposuresIn(text).map(({ kind }) => kind);

test("500 made-up secrets of each kind are masked whole and once, in a text and in a command", () => {
  const secrets = Array.from({ length: 500 }, (_, seed) => madeUpSecrets(seed)).flat();
  const missed = secrets.filter(([, before, secret, after]) => {
    const [text, masked] = [before + secret + after, before + MASK + after];
    return (
      maskCredentials(text) !== masked ||
      kindsIn(masked).length > 0 ||
      maskCommandLine(text, {}).includes(secret) ||
      maskCommand(["sh", "-c", text], {})[2].includes(secret)
    );
  });
  expect(secrets).toHaveLength(17_000);
  expect(missed).toEqual([]);
});

test.each([
  [`use ${GITHUB_TOKEN} here`, "use # here"],
  [`id=${AWS_KEY}`, "id=#"],
  ["postgres://app:s3cr@t@db/main", "postgres://app:#@db/main"],
  ["https://u:pa/ss12345@host", "https://u:#@host"],
  ["https://u:k3j4h5g6@db.example.com", "https://u:#@db.example.com"],
  ["Authorization: Bearer abc123def456", "Authorization: Bearer #"],
  [`AWS_SECRET_ACCESS_KEY=/${"Jal3".repeat(10)}`, "AWS_SECRET_ACCESS_KEY=#"],
  ["mysql -u app -phunter", "mysql -u app -p#"],
  ['deploy --password "two words"', 'deploy --password "#"'],
  ["deploy --token x9y8z7w6", "deploy --token #"],
])("%j is masked", (text, masked) => expect(maskCredentials(text)).toBe(masked.replaceAll("#", MASK)));

test("a key can be masked line by line", () => {
  const [, , key] = madeUpSecrets(1).find(([kind]) => kind === "PEM");
  expect(maskKeepingLines(`a\n${key}\nb`)).toBe(`a\n${`${MASK}\n`.repeat(5)}b`);
});

test.each([
  ["with password=hunter2x", "possible credential"],
  ['curl -d "{\\"password\\":\\"hunter2abc\\"}"', "possible credential"],
  ['{"api_key": "abcdef"}', "possible credential"],
  ["SECRET_KEY_BASE=9f8e7d", "possible credential"],
  ["DB_PASSWORD=hunter run", "possible credential"],
  ["?password=ab&cd12345&page=2", "possible credential"],
  ["see /home/dev/notes", "home path"],
  ["C:\\Users\\dev\\x", "home path"],
  ["ask ann@kiln.org.uk", "e-mail address"],
  ["[Ann](mailto:ann@kiln.works)", "e-mail address"],
])("%j stays, and is noticed", (text, kind) => {
  expect(maskCredentials(text)).toBe(text);
  expect(kindsIn(text)).toEqual([kind]);
});

test.each([
  ...["Unexpected token: 'export'", "The token: expired", "max_token=4096", "--max-token 100000", "--multi-pass=auto"],
  ...["Client(api_key=api_key)", "token = getToken2(user)", "password: z.string().min(8)", "secret: process.env.S3KEY"],
  ...["Bearer authentication/authorization", "Authorization: Bearer <token>", "Authorization: Bearer YOUR_API_KEY"],
  ...["Authorization: role-based", `Authorization: Basic ${btoa("user:password")}`, "Bearer eyJhbGciOiJIUzI1NiIs..."],
  ...["mysql dump, then cp -pr a b", "mysql -u root -p shop", "find mysql -print", "use sshpass -p to log in"],
  ...["http://localhost:5173#/@me", "http://localhost:8080/@vite/client", "http://host:80?to=a@b"],
  ...["add a --password flag", "the `--password` option", "--password=PASSWORD", "--token base64-encoded"],
  ...["--password <pw>", "--password=$PW", "TOKEN=$TOKEN", "TOKEN=/run/secrets/token", "token: {{ secrets.S3KEY }}"],
  ...["JWT_SECRET=your-secret-key", "DB_PASSWORD=changeme", 'password: "password123"', "password: argon2id"],
  ...[
    "JWT_SECRET=your-256-bit-secret",
    "token: 'mock-token'",
    "private_key: Ed25519PrivateKey",
    "api_key = bytes[16:]",
    '"password": "Password is required"',
  ],
  ...["db://[user]:[password]@host", "postgres://user:pass@host/db", "postgres://shop:shop@db", "db://u:****@h"],
  ...[
    "db://shop:shop_password@db",
    "db://u:密码@h",
    '"password": "Login@123"',
    "amqp://guest:guest@localhost",
    "https://abc:xyz@example.com",
    "https://x-access-token:$GH_TOKEN@github.com",
  ],
  ...[`sk-${"x".repeat(32)}`, `ghp_${"X".repeat(36)}`, "xoxb-your-bot-token", "sk_test_your_key_here"],
  ...[`AKIA${"IOSFODNN7"}EXAMPLE`, "task-list-with-a-very-long-name", "sk-learn-internationalization-notes"],
  ...["pypi-trusted-publishing-step-1", "npm_config_registry_for_the_tests"],
  `-----BEGIN ${"PRIVATE"} KEY-----\n...\n-----END PRIVATE KEY-----`,
  ...["user@example.com", "ann@mail.example.org", "ann@shop.test", "john.doe@gmail.com", "ann@yourcompany.com"],
  ...["git@github.com:a/b.git", "react@18.2.0", "logo@2x.png", "support@kiln.works"],
  ...["/home/user/app", "/Users/<name>/app", "C:\\Users\\YourName\\x", "/home/runner/work", "GET /Users/123"],
  ...["src/home/page.ts", "https://example.com/home/news"],
])("%j exposes nothing", (text) => expect(exposuresIn(text)).toEqual([]));

test("the value of a secret variable is masked, unless it could be anything else", () => {
  const harmless = {
    TOKEN_LIMIT: "100000",
    MAX_TOKEN: "k3j4h5g6x",
    API_TOKEN: "20260301",
    PASSWORD: "password",
    DB_PASSWORD: "warehouse",
    K8S_SECRET: "in_progress",
    NPM_TOKEN_FILE: "run/npm1token",
    GOOGLE_APPLICATION_CREDENTIALS: "/etc/gcp/account12.json",
    PWD: "/code/app1x",
  };
  const mask = maskerFor({ ...harmless, RENDER_API_KEY: "9f8e7d6c", SIGNING_KEY: "correct horse battery" });
  expect(mask("9f8e7d6c, correct horse battery, 019f8e7d6c55")).toBe(`${MASK}, ${MASK}, 019f8e7d6c55`);
  expect(mask(Object.values(harmless).join(" "))).toBe(Object.values(harmless).join(" "));
});

test("a comment allows its own line, or alone, the next", () => {
  const [path, allow] = ["/home/dev/x", "<!-- specctl: allow -->"];
  const found = exposuresIn([`${path} ${allow}`, path, `  ${allow}\r`, path, path].join("\n"));
  expect(found.filter(({ allowed }) => !allowed).map(({ line }) => line)).toEqual([2, 5]);
  expect(withoutAllowComment(`\`ls ${path}\` ${allow}`)).toBe(`\`ls ${path}\``);
});

test.each([
  ...[
    "a",
    " ",
    "a.",
    "a@",
    "a@a.",
    "-",
    "--a",
    "eyJ",
    "eyJaaaaaaaaa-",
    "sk-",
    "SG.",
    "ghp_",
    "://a:",
    "://a:a/",
    "/home/",
  ],
  ...[
    "password",
    "password=",
    'password="',
    "password=.",
    "token=a,",
    "A=1 token=a ",
    "a=a=a=aaaaaaaa=a=a token=a ",
    "--password ",
    "--password\0",
  ],
  ...["curl ", "curl -u ", "mysql -a b ", "mysql\0-a\0b\0", "\0login", "docker -e token=a ", "set ", "Bearer "],
  ...["authorization:", `-----BEGIN ${"PRIVATE"} KEY-----`, "password=k3j4h5g6 ", "/home/dev\n"],
])("a secret is still found after 1 MiB of %j", (unit) => {
  const text = `--password ${unit.repeat(2 ** 20 / unit.length)}\n\n${GITHUB_TOKEN}`;
  expect(exposuresIn(text).at(-1).kind).toBe("credential");
  for (const masked of [maskCommandLine(text, {}), maskCommand(text.split("\0"), {}).join()])
    expect(masked.includes(GITHUB_TOKEN)).toBe(false);
});

test.each([
  ["DEPLOY_TOKEN", "p@ssw0rd123", true],
  ["DB_PASSWORD_PROD", "k3j4h5g6f7", true],
  ["STRIPE_KEY", "k3j4h5g6f7d8s9a0q1", true],
  ["SORT_KEY", "created_at_descending", false],
])("the value of %s, %s, is masked: %s", (name, value, isMasked) => {
  expect(maskerFor({ [name]: value })(`Use ${value} here`).includes(value)).toBe(!isMasked);
});
