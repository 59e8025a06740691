import type { Warning } from "../errors/errors.js";
import { secretsIn } from "./credentials.js";
import { addressesIn, homePathsIn } from "./personal.js";
import { scan } from "./scan.js";
import { merged, type Span } from "./spans.js";

export type ExposureKind = "credential" | "possible credential" | "home path" | "e-mail address";

/** Something in a text that should not be committed. */
export interface Exposure {
  kind: ExposureKind;
  /** 1-based. */
  line: number;
  /** To know a copy by. It must never be shown. */
  value: string;
  /** A person has said that the line may stay. */
  allowed: boolean;
}

export const ALLOW_COMMENT = "<!-- specctl: allow -->";
const ALLOWING = /<!-- ?specctl: ?allow ?-->/;
const ALLOWING_AT_END = new RegExp(String.raw`(?<!\\)${ALLOWING.source}\s*$`);
const ALLOWING_ALONE = new RegExp(String.raw`^[\s>]*${ALLOWING.source}\s*$`);

/** A task's text or a field's value, without the comment at its end, which is no part of it. */
export function withoutAllowComment(text: string): string {
  return text.includes("<!--") ? text.replace(ALLOWING_AT_END, "").trimEnd() : text;
}

/** In the order of the text. `known` are the values of secret variables. */
export function exposuresIn(text: string, known: readonly RegExp[] = []): Exposure[] {
  const labelled = (kind: ExposureKind, spans: Span[]): (Span & { kind: ExposureKind })[] =>
    merged(spans).map((span) => ({ ...span, kind }));
  const found = [
    labelled("credential", secretsIn(text, known)),
    labelled("possible credential", scan(text, "suspect")),
    labelled("home path", homePathsIn(text)),
    labelled("e-mail address", addressesIn(text)),
  ]
    .flat()
    .sort((a, b) => a.start - b.start);
  if (found.length === 0) return [];

  const lines = text.split("\n");
  const exposures: Exposure[] = [];
  let [line, lineEnd, covered, allowed] = [0, 0, 0, false];
  for (const { kind, start, end } of found) {
    if (end <= covered) continue;
    covered = end;
    if (start >= lineEnd) {
      while (start >= lineEnd) lineEnd += (lines[line++]?.length ?? 0) + 1;
      allowed = ALLOWING.test(lines[line - 1] ?? "") || ALLOWING_ALONE.test(lines[line - 2] ?? "");
    }
    exposures.push({ kind, line, value: text.slice(start, end), allowed });
  }
  return exposures;
}

export function describeExposure(holder: string, kind: ExposureKind): string {
  return `${holder} holds ${kind === "e-mail address" ? "an" : "a"} ${kind}, and these files get committed`;
}

/** One warning for each kind of thing that a text, already masked, still exposes. */
export function exposureWarnings(holder: string, text: string): Warning[] {
  const kinds = exposuresIn(text).flatMap(({ kind, allowed }) => (allowed ? [] : kind));
  return [...new Set(kinds)].map((kind) => ({ code: "privacy", message: describeExposure(holder, kind) }));
}
