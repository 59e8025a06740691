import { join } from "node:path";
import { toFailure } from "../../base/errors/errors.js";
import type { Workspace } from "../../store/workspace/workspace.js";
import { fromRoot } from "../../system/files/paths.js";
import { readFolder, readText } from "../../system/files/read-file.js";
import { readSteering, type SteeringFault, type SteeringText } from "./document.js";

export type SteeringFile = SteeringText & { path: string };
export type InvalidSteering = SteeringFault & { path: string };

export interface SteeringFolder {
  documents: SteeringFile[];
  invalid: InvalidSteering[];
}

/** Every markdown file in or below the steering folder. One that can't be read does not hide the rest. */
export async function readSteeringFolder({ root, steeringDir }: Workspace): Promise<SteeringFolder> {
  const found: SteeringFolder = { documents: [], invalid: [] };
  const attempt = async (at: string, read: (path: string) => Promise<void>): Promise<void> => {
    const path = fromRoot(root, at);
    await read(path).catch((error: unknown) => {
      const { message, fix } = toFailure(error);
      found.invalid.push({ path, error: message.replace(path, "it"), fix });
    });
  };
  const visitFile = (file: string): Promise<void> =>
    attempt(file, async (path) => {
      const read = readSteering(readText(root, file)?.text ?? "");
      if ("error" in read) found.invalid.push({ path, ...read });
      else found.documents.push({ path, ...read });
    });
  const visitFolder = (folder: string): Promise<void> =>
    attempt(folder, async () => {
      for (const entry of readFolder(root, folder).filter(({ name }) => !name.startsWith("."))) {
        if (entry.isDirectory()) await visitFolder(join(folder, entry.name));
        else if (/\.md$/i.test(entry.name)) await visitFile(join(folder, entry.name));
      }
    });
  await visitFolder(steeringDir);
  return found;
}

/** The documents that match one of the paths, then those that always apply. */
export async function applicableTo(documents: readonly SteeringFile[], paths: string[]): Promise<SteeringFile[]> {
  const always = documents.filter(({ inclusion }) => inclusion === "always");
  const conditional = documents.filter(({ inclusion }) => inclusion === "fileMatch");
  if (conditional.length === 0 || paths.length === 0) return always;
  const { default: picomatch } = await import("picomatch");
  const files = paths.map((path) => path.normalize("NFC").replace(/^\.\/|\/$/g, ""));
  const matches = ({ patterns }: SteeringFile): boolean => {
    const wanted = patterns.filter((pattern) => !isExclusion(pattern)).map(anchored);
    const ignore = patterns.filter(isExclusion).map((pattern) => anchored(pattern.slice(1)));
    const isMatch = picomatch(wanted.length > 0 ? wanted : "**", { dot: true, ignore });
    return files.some((file) => isMatch(file));
  };
  return [...conditional.filter(matches), ...always];
}

function isExclusion(pattern: string): boolean {
  return /^![^(]/.test(pattern);
}

/** A glob without a slash applies at any depth, and one that ends in a slash covers the folder. */
function anchored(pattern: string): string {
  const glob = pattern.normalize("NFC").replace(/\/$/, "/**");
  return glob.includes("/") ? glob.replace(/^\.?\//, "") : `**/${glob}`;
}
