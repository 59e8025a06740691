import { oneLine, plural } from "../../base/text/text.js";
import type { Finding } from "../../spec/schema/shapes.js";
import { describeFinding } from "../../store/read/read-spec.js";
import type { Terminal } from "./terminal.js";

const LABELS = { error: ["ERROR:", "red"], warning: ["WARNING:", "yellow"], ok: ["OK:", "green"] } as const;

/** One line that begins `ERROR:`, `WARNING:` or `OK:`, as scripts written for specctl.py expect. */
export function checkLine(terminal: Terminal, level: keyof typeof LABELS, message: string, fix?: string): string {
  const [label, style] = LABELS[level];
  return `${terminal.paint(style, label)} ${oneLine(message)}${fix ? terminal.paint("dim", ` (fix: ${oneLine(fix)})`) : ""}`;
}

export function findingLine(terminal: Terminal, finding: Finding): string {
  return checkLine(terminal, finding.severity, `${describeFinding(finding)} [${finding.rule}]`, finding.fix);
}

/** `verdict` completes "billing-export is …" for a report without errors. */
export function reportLines(
  { specs, findings }: { specs: readonly string[]; findings: readonly Finding[] },
  terminal: Terminal,
  verdict: string,
  failed = false,
): string[] {
  const passed = !failed && findings.every(({ severity }) => severity !== "error");
  const subject = specs.length === 1 ? `${specs[0]} is` : `${specs.length} specs are`;
  const closing = checkLine(
    terminal,
    "ok",
    `${subject} ${verdict}${findings.length > 0 ? `, with ${plural(findings.length, "warning")}` : ""}`,
  );
  return [...findings.map((finding) => findingLine(terminal, finding)), ...(passed ? [closing] : [])];
}
