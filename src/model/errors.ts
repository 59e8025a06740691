import type { Failure } from "./shapes.js";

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

export function errorMessage(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

const SYSTEM_FIXES: Record<string, string> = {
  ENOSPC: "free some disk space and try again",
  EDQUOT: "free some disk space and try again",
  EROFS: "work in a writable checkout",
  EACCES: "check the permissions of that path",
  EPERM: "check the permissions of that path, and close programs that hold it open",
  EBUSY: "close programs that hold that path open, and try again",
};

/** Anything thrown, as the failure that a face shows. */
export function toFailure(error: unknown): Failure {
  if (error instanceof SpecctlError) return { code: error.code, message: error.message, fix: error.fix };
  const message = errorMessage(error);
  if (error instanceof Error && "syscall" in error) {
    return {
      code: "io",
      message,
      fix: SYSTEM_FIXES[errorCode(error) ?? ""] ?? "check that path, then run specctl doctor",
    };
  }
  return {
    code: "internal",
    message,
    fix: "this is a fault in specctl: please report it with the command that you ran",
  };
}
