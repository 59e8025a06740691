import { join } from "node:path";
import { filesBelow, isHidden } from "./files-below.js";
import { fromRoot } from "./paths.js";
import { readText } from "./read-file.js";

export const MARKDOWN_FILE = /\.(?:md|markdown)$/i;

export interface MarkdownFolder {
  /** By path from the folder. */
  texts: Map<string, string>;
  /** What was thrown for each file or folder that can't be read, by absolute path. */
  errors: Map<string, unknown>;
  /** Where a person finds one of `texts`, from the root. */
  pathOf(name: string): string;
}

/** The markdown files at any depth of a spec's folder, or of the steering. */
export function readMarkdown(root: string, dir: string, ending = MARKDOWN_FILE): MarkdownFolder {
  const folder: MarkdownFolder = {
    texts: new Map(),
    errors: new Map(),
    pathOf: (name) => fromRoot(root, join(dir, name)),
  };
  const onError = (path: string, error: unknown): void => void folder.errors.set(path, error);
  const attempt = (path: string, read: () => void): void => {
    try {
      read();
    } catch (error) {
      onError(path, error);
    }
  };
  attempt(dir, () => {
    const names = filesBelow(root, dir, { onError, skips: isHidden });
    for (const name of names.filter((each) => ending.test(each)))
      attempt(join(dir, name), () => folder.texts.set(name, readText(root, join(dir, name))?.text ?? ""));
  });
  return folder;
}
