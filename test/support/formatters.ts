import { applyFixes } from "markdownlint";
import { lint } from "markdownlint/sync";
import { format } from "prettier";

function prettier(options = {}) {
  return (text, filepath = "a.md") => format(text, { filepath, ...options });
}

export const prettified = prettier();

export const FORMATTERS = {
  Prettier: prettified,
  "Prettier, wrapping at 80": prettier({ proseWrap: "always" }),
  "Prettier, wrapping at 20 with tabs": prettier({ proseWrap: "always", printWidth: 20, useTabs: true, tabWidth: 4 }),
  "Prettier, never wrapping": prettier({ proseWrap: "never", singleQuote: true, semi: false }),
  markdownlint: async (text, path = "a.md") =>
    path.endsWith(".md") ? applyFixes(text, lint({ strings: { text } }).text) : text,
};

function formattable(made, folders) {
  const paths = folders.flatMap((folder) => Object.keys(made.contents(folder)));
  return paths.filter((path) => /\.(md|json)$/.test(path) && !/(^|\/)\.(local|git)\//.test(path));
}

export async function formatFiles(made, formatter, folders = ["specs", "steering"]) {
  for (const path of formattable(made, folders)) made.write(path, await formatter(made.read(path), path));
}

/** Each file of a project as it is, and as Prettier would have it. */
export async function besidePrettier(made, folders = [""]) {
  const [written, formatted] = [{}, {}];
  for (const path of formattable(made, folders)) {
    written[path] = made.read(path);
    formatted[path] = await prettified(written[path], path);
  }
  return { written, formatted };
}
