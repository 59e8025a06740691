import { fingerprint, firstPlainForm, withBareUrls } from "../../base/text/text.js";
import { taskTextHash } from "../identity/wording.js";
import type { Proof } from "../schema/shapes.js";

/** True where the first release proved these words. Its hash of them took some formatting for a part of the words. */
export function isFirstProofOf({ words }: Proof, text: string): boolean {
  return [text, withBareUrls(text)].some((form) => fingerprint(firstPlainForm(form)).slice(0, 8) === words);
}

/** A proof with today's hash of its task's words, where the journal has quoted them. */
export function withPresentHash(proof: Proof, text: string | undefined): Proof {
  const words = text !== undefined && !proof.given && isFirstProofOf(proof, text) && taskTextHash({ text });
  return words && words !== proof.words ? { ...proof, words } : proof;
}
