import type { Failure, Warning } from "./errors.js";

/** What every operation returns. A refusal is thrown as a `SpecctlError` instead. */
export interface Outcome<Data> {
  data: Data;
  warnings: Warning[];
  /** Set when a check ran and failed; `data` says how. */
  failure?: Failure;
}
