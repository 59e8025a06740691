import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { writeMarkdown, writeTitle } from "../../base/markdown/escape.js";
import { packagePath } from "../../system/files/package.js";
import { readText } from "../../system/files/read-file.js";
import type { Workspace } from "./workspace.js";

/** A template with its slots filled. The workspace's own, in either layout, beats the built-in one. */
export function fromTemplate(
  { root, settings }: Workspace,
  group: "spec" | "steering",
  name: string,
  values: Record<string, string> = {},
): string {
  const folder = settings.templates_dir && resolve(root, settings.templates_dir);
  const own = folder ? (readText(root, join(folder, group, name)) ?? readText(root, join(folder, name))) : null;
  return fillTemplate(own?.text ?? readFileSync(packagePath("templates", group, name), "utf8"), values);
}

/** Fills `{{name}}` slots in one pass, so that a value which looks like a slot stays as it is. */
function fillTemplate(template: string, values: Readonly<Record<string, string>>): string {
  return template.replace(/\{\{\s*(\w+)\s*\}\}/g, (slot, name: string) =>
    Object.hasOwn(values, name) ? (values[name] ?? slot) : slot,
  );
}

/** What fills the templates of a spec. */
export function specSlots(
  id: string,
  title: string,
  kind: string,
  deliverables: readonly string[],
): Record<string, string> {
  const list = deliverables.map((item) => `- ${writeMarkdown(item)}`).join("\n");
  return { id, title: writeTitle(title), kind, deliverables: list || "<!-- What will be handed over. -->" };
}
