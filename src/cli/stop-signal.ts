const SIGNALS = ["SIGINT", "SIGTERM"] as const;

/** For a command that runs until it is told to stop. A second Ctrl-C ends the process at once, as usual. */
export function stopSignal(): AbortSignal {
  const controller = new AbortController();
  const stop = (): void => {
    for (const name of SIGNALS) process.off(name, stop);
    controller.abort();
  };
  for (const name of SIGNALS) process.on(name, stop);
  return controller.signal;
}
