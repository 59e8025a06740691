// A finding is something wrong in a file. It gains fields on its way up, and ends as the `Finding` of the schemas.

/** As a parser gives it. */
export interface ParseFinding {
  rule: string;
  message: string;
  line?: number;
}

/** As a check gives it, before it is known which spec's file it is in. */
export interface FileFinding extends ParseFinding {
  severity: "error" | "warning";
  fix: string;
}

export function error(rule: string, line: number | undefined, message: string, fix: string): FileFinding {
  return { line, rule, severity: "error", message, fix };
}

export function warning(rule: string, line: number | undefined, message: string, fix: string): FileFinding {
  return { line, rule, severity: "warning", message, fix };
}

/** One line of what `doctor` found. */
export interface Check {
  level: "ok" | "warning" | "error";
  code: string;
  message: string;
  fix?: string;
}

export function okCheck(code: string, message: string): Check {
  return { level: "ok", code, message };
}

export function warningCheck(code: string, message: string, fix?: string): Check {
  return { level: "warning", code, message, fix };
}
