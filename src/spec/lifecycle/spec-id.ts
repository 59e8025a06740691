import { SpecctlError } from "../../base/errors/errors.js";

const MAX_LENGTH = 100;
const WINDOWS_DEVICE = /^(con|prn|aux|nul|com[0-9¹²³]|lpt[0-9¹²³])(\.|$)/i;

/** Refuses an id that specctl would not issue. Existing folders are held only to `isFolderName`. */
export function checkNewId(id: string): void {
  const reason = whyInvalid(id);
  if (reason)
    throw new SpecctlError("invalid_id", `"${id}" can't be a spec id: ${reason}`, `use an id such as ${slug(id)}`);
}

function whyInvalid(id: string): string | null {
  if (!/^[\p{L}\p{N}]/u.test(id)) return "it must start with a letter or a digit";
  if (!/^[\p{L}\p{M}\p{N}._-]+$/u.test(id)) return 'it may hold only letters, digits, ".", "_" and "-"';
  if ([...id].length > MAX_LENGTH || Buffer.byteLength(id) > 255)
    return `it is over ${MAX_LENGTH} characters or 255 bytes`;
  if (id.endsWith(".") || WINDOWS_DEVICE.test(id)) return "Windows does not allow it as a folder name";
  return null;
}

/** True when the name can't lead anywhere but to one entry of a folder. */
export function isFolderName(id: string): boolean {
  return id !== "" && !id.startsWith(".") && !/[/\\\0]/.test(id) && Buffer.byteLength(id) <= 255;
}

/** A valid id, or a file name, made from any text. */
export function slug(text: string): string {
  const words = text
    .normalize("NFC")
    .toLowerCase()
    .replace(/[^\p{L}\p{M}\p{N}]+/gu, "-");
  const id = [...words]
    .slice(0, 60)
    .join("")
    .replace(/^[-\p{M}]+|-+$/gu, "");
  return id === "" ? "spec" : WINDOWS_DEVICE.test(id) ? `${id}-spec` : id;
}
