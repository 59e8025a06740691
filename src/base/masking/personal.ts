import type { Span } from "./spans.js";

/** Names that stand for anyone. */
const ANYONE = String.raw`(?:(?:your|my|some|new|other|test|the)[._-]?)?(?:user|name|user[._-]?name|login|account|e?mail|address)[a-c\d]{0,3}|me|myself|you|someone|somebody|example|test\d*|demo|foo|bar|x+|(?:john|jane)[._-]?(?:doe|smith)|first[._-]?last|first[._-]?name[._-]?last[._-]?name`;

const HOME_PATH =
  /(?:(?<=^|[^\w.~/\]})>*-]|file:\/\/)\/(?:home|Users)\/|(?<![A-Za-z])[A-Za-z]:[\\/]{1,2}Users[\\/]{1,2})([\p{L}_](?:[\p{L}\w.-]{0,60}[\p{L}\w])?)/gu;
/** The accounts of images and build machines, and what follows /home/ in a site's routes. */
const NO_ONES_HOME = new RegExp(
  String.raw`^(?:${ANYONE}|runner(?:admin)?|node(?:_modules)?|app(?:user)?|ubuntu|ec2-user|vscode|codespace|linuxbrew|circleci|travis|jenkins|vagrant|jovyan|nonroot|git|www|shared|public|default|index|page|dashboard|settings|profile|about|.*\.(?:[jt]sx?|html?|vue|php|css|md))$`,
  "i",
);

/** Before a colon and a path it is a remote, as in `git@host.org:a/b`. */
const EMAIL =
  /@(?<=(?:^|[^\w.+:/\\\]$%}-]|mailto:|(?<![/\w:])[A-Za-z-]{1,20}:)([\w.+-]{1,64})@)((?:[a-z\d-]{1,63}\.){1,8}[a-z]{2,24})(?![\w(-]|\.\w|:[\w~/])/gi;
/** An address that a team publishes is nobody's own. */
const NO_ONES_MAILBOX = new RegExp(
  `^(?:${ANYONE}|git|no-?reply|do-?not-?reply|admin|support|info|hello|help|contact|sales|security|privacy|legal|team|billing|notifications?|alerts?|onboarding|opensource|oss|conduct)$`,
  "i",
);
export const EXAMPLE_DOMAIN =
  /(?:^|[.-])example[.-]|(?:^|\.)(?:(?:your|my|some|the|other)-?)?(?:domain|company|org|app|site|host|server|e?mail|test|acme|contoso|foo|bar|baz|sample|demo|university|school|[a-z])\.(?:com|org|net|io|edu)$|\.(?:example|test|invalid|local|localhost|localdomain|tld)$|(?:^|\.)(?:noreply\.github|gserviceaccount|openssh)\.com$/i;
const FILE_NAME = /\.(?:png|jpe?g|svg|webp|gif|avif|[cm]?[jt]sx?|json|css|html|md|ya?ml|tgz|patch|service|txt)$/i;

export function homePathsIn(text: string): Span[] {
  if (!/home|Users/.test(text)) return [];
  return [...text.matchAll(HOME_PATH)].flatMap(({ 0: whole, 1: name = "", index }) =>
    NO_ONES_HOME.test(name) ? [] : { start: index, end: index + whole.length },
  );
}

export function addressesIn(text: string): Span[] {
  if (!text.includes("@")) return [];
  return [...text.matchAll(EMAIL)].flatMap(({ 0: whole, 1: mailbox = "", 2: domain = "", index }) =>
    NO_ONES_MAILBOX.test(mailbox) || EXAMPLE_DOMAIN.test(domain) || FILE_NAME.test(domain)
      ? []
      : { start: index - mailbox.length, end: index + whole.length },
  );
}
