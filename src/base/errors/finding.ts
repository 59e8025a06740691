/** One line of what `doctor` found. */
export interface Check {
  level: "ok" | "warning" | "error";
  code: string;
  message: string;
  fix?: string;
}
