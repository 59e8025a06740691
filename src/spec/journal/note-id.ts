import { fingerprint } from "../../base/text/text.js";

/** `r-3fa9c1`. It comes from the words, so no two branches can give one id to different rules. */
export function noteId(kind: "rule" | "decision", text: string): string {
  return `${kind[0]}-${fingerprint(text).slice(0, 6)}`;
}
