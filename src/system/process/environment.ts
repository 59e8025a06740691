export type Environment = Readonly<Record<string, string | undefined>>;

/** Where a child process runs. */
export interface WorkingFolder {
  root: string;
  env: Environment;
}

export function sleep(ms: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, ms));
}
