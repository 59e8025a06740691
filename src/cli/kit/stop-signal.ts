import type { Output } from "./io.js";

const SIGNALS = ["SIGINT", "SIGTERM"] as const;

/** For a command that runs until it is told to stop, or nobody reads `output`. A second Ctrl-C ends the process at once. */
export function stopSignal(output?: Output): AbortSignal {
  const controller = new AbortController();
  const stop = (): void => {
    for (const name of SIGNALS) process.off(name, stop);
    controller.abort();
  };
  for (const name of SIGNALS) process.on(name, stop);
  if (output) output.onGone = stop;
  return controller.signal;
}
