import { join } from "node:path";

/** Options for `Project.run` that make the file system misbehave. See faults.cjs. */
export function fault(settings) {
  const env = Object.fromEntries(
    Object.entries(settings).map(([name, value]) => [`FAULT_${name.toUpperCase()}`, String(value)]),
  );
  return { env, nodeArgs: ["--require", join(import.meta.dirname, "faults.cjs")] };
}
