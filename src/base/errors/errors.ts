/** Why a command did not succeed, and the way out. */
export interface Failure {
  code: string;
  message: string;
  fix: string;
}

/** Something that a reader should know, and that did not stop the command. */
export interface Warning {
  code: string;
  message: string;
}

/** What every operation returns. A refusal is thrown as a `SpecctlError` instead. */
export interface Outcome<Data> {
  data: Data;
  warnings: Warning[];
  /** Set when a check ran and failed; `data` says how. */
  failure?: Failure;
}

/** A refusal, with its cause and the way out. */
export class SpecctlError extends Error implements Failure {
  override readonly name = "SpecctlError";

  constructor(
    readonly code: string,
    message: string,
    readonly fix: string,
    /** What a check found, when one ran and failed. */
    readonly data?: object,
  ) {
    super(message);
  }
}

/** The call itself is wrong, whatever the workspace holds. */
export function usageError(message: string, fix: string): SpecctlError {
  return new SpecctlError("usage", message, fix);
}

export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
}

/** A system's error in its own words, without the code: `read-only file system`. */
export function causeOf(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  const code = errorCode(error) ?? "";
  return SYSTEM_FAILURES[code]?.cause ?? /\bE[A-Z]+: (.+?)(?:,| \d|$)/.exec(message)?.[1] ?? (code || message);
}

function isSystemError(error: unknown): error is NodeJS.ErrnoException {
  return error instanceof Error && "syscall" in error;
}

export function errorMessage(error: unknown): string {
  if (isSystemError(error)) return `${error.path ?? "a file"} can't be used: ${causeOf(error)}`;
  return error instanceof Error ? error.message : String(error);
}

const REPORT_IT = "this is a fault in specctl: please report it with the command that you ran";
const FREE_SPACE = "free some disk space and try again";
const LEAVE_SANDBOX = "in an agent's sandbox, ask to run this command outside it";

const SYSTEM_FAILURES: Record<string, { cause: string; fix: string }> = {
  ENOSPC: { cause: "the disk is full", fix: FREE_SPACE },
  EDQUOT: { cause: "the disk quota is used up", fix: FREE_SPACE },
  EROFS: { cause: "the file system is read-only", fix: `work in a writable checkout; ${LEAVE_SANDBOX}` },
  EACCES: { cause: "permission is denied", fix: `check the permissions of that path; ${LEAVE_SANDBOX}` },
  EPERM: {
    cause: "the system does not permit it",
    fix: `check the permissions of that path, and close programs that hold it open; ${LEAVE_SANDBOX}`,
  },
  EBUSY: { cause: "it is in use", fix: "close programs that hold that path open, and try again" },
};

/** True when this process may not write there, however often it tries. */
export function isForbidden(error: unknown): boolean {
  return ["EROFS", "EACCES", "EPERM"].includes(errorCode(error) ?? "");
}

/** Anything thrown, as the failure that a face shows. */
export function toFailure(error: unknown): Failure {
  if (error instanceof SpecctlError) return { code: error.code, message: error.message, fix: error.fix };
  const message = errorMessage(error);
  if (!isSystemError(error)) return { code: "internal", message, fix: REPORT_IT };
  const fix = SYSTEM_FAILURES[errorCode(error) ?? ""]?.fix ?? "check that path, then run specctl doctor";
  return { code: "io", message, fix };
}

/** A warning has no field for its fix, so the fix joins the message. */
export function asWarning({ code, message, fix }: Failure): Warning {
  return { code, message: `${message}; ${fix}` };
}

export function asError({ code, message, fix }: Failure, data?: object): SpecctlError {
  return new SpecctlError(code, message, fix, data);
}

/** For a read whose failure is an answer too. */
export function orElse<Value, Fallback>(fallback: Fallback, read: () => Value): Value | Fallback {
  try {
    return read();
  } catch {
    return fallback;
  }
}
