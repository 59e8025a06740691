import { basename, dirname, join } from "node:path";
import { toFailure } from "../../base/errors/errors.js";
import { readFrontmatter } from "../../base/markdown/frontmatter.js";
import { decode } from "../../base/text/encoding.js";
import { fold, hasText } from "../../base/text/text.js";
import type { Workspace } from "../../store/workspace/workspace.js";
import { fromRoot, isWithin } from "../../system/files/paths.js";
import { readFolder, readText } from "../../system/files/read-file.js";
import type { Survey } from "./find-sources.js";
import type { Ledger } from "./imported-ids.js";
import type { Reader } from "./reading/reader.js";
import type { Format } from "./reading/source.js";

const PLACES: [path: string, ...formats: Format[]][] = [
  [".kiro/steering", "kiro"],
  [".specify/memory", "speckit", "workflow-state"],
  [".specify/constitution.md", "workflow-state", "speckit"],
  ["memory/constitution.md", "speckit"],
  ["openspec/project.md", "openspec"],
  ["openspec/config.yaml", "openspec"],
  [".spec/memory", "dot-spec"],
];

interface Found {
  path: string;
  project: string;
  /** The tools that keep steering there. */
  formats: Format[];
  name: string;
  bytes: Buffer;
}

export interface SteeringCopy {
  /** Both from the root. */
  source: string;
  path: string;
  bytes: Buffer;
}

/** The steering documents to copy, each with a name that nothing has yet. */
export function planSteering(workspace: Workspace, reader: Reader, survey: Survey, ledger: Ledger): SteeringCopy[] {
  const { root, steeringDir } = workspace;
  const planned = new Map<string, Buffer>();
  const contentOf = (name: string): Buffer | undefined => {
    const own = readFolder(root, steeringDir).find((entry) => fold(entry.name) === fold(name));
    return planned.get(fold(name)) ?? (own && readText(root, join(steeringDir, own.name))?.bytes);
  };
  const place = ({ path, project, formats, name, bytes }: Found): SteeringCopy[] => {
    for (let count = 0; ; count++) {
      const free = count === 0 ? name : name.replace(/\.md$/i, `-${formats[0]}${count > 1 ? `-${count}` : ""}.md`);
      const [there, target] = [contentOf(free), fromRoot(root, join(steeringDir, free))];
      if (there?.equals(bytes)) return [];
      if (there) continue;
      // After an earlier run, the file in the way is most likely this one, edited since on either side.
      if (count > 0 && ledger.hasImported(project, formats)) {
        reader.skip(path, `the steering already has its own ${name}; compare the two by hand`);
        return [];
      }
      if (count > 0) reader.lose(path, `the steering already has its own ${name}, so this one is ${target}`);
      planned.set(fold(free), bytes);
      return [{ source: fromRoot(root, path), path: target, bytes }];
    }
  };
  return findSteering(reader, survey)
    .filter(({ path }) => !isWithin(steeringDir, path))
    .flatMap((found) => orSkip(reader, found.path, () => place(found)));
}

function orSkip<Item>(reader: Reader, path: string, read: () => Item[]): Item[] {
  try {
    return read();
  } catch (error) {
    reader.skip(path, toFailure(error).message);
    return [];
  }
}

/** Steering comes along with any spec of its tool, or by itself when the scope holds it. */
function findSteering(reader: Reader, { projects, scope, sources }: Survey): Found[] {
  return projects.flatMap((project) =>
    PLACES.flatMap(([place, ...formats]) => {
      const path = join(project, place);
      const isUsed = sources.some((source) => source.project === project && formats.includes(source.format));
      // Early Spec Kit kept `memory` at the top, where the name alone shows nothing.
      if (!isUsed && (place.startsWith("memory") || !isWithin(scope, path))) return [];
      return orSkip(reader, path, () => documentsAt(reader, path)).map((found) => ({ ...found, project, formats }));
    }),
  );
}

function documentsAt(reader: Reader, path: string): Pick<Found, "path" | "name" | "bytes">[] {
  if (!/\.(?:md|yaml)$/.test(path)) {
    return [...reader.files(path)].flatMap(([name, bytes]) => {
      if (/\.md$/i.test(name)) return { path: join(path, name), name: name.replaceAll("/", "-"), bytes };
      reader.lose(join(path, name), "it is not markdown, so it was left out of the steering");
      return [];
    });
  }
  const bytes = reader.file(path);
  if (!bytes) return [];
  if (path.endsWith(".md")) return [{ path, name: basename(path), bytes }];
  const config = readFrontmatter(`---\n${decode(bytes).text.replace(/^---\s*\n/, "")}\n---\n`);
  if ("error" in config) throw new Error("it is not valid YAML");
  const { context, rules } = config.data;
  if (rules) reader.lose(path, "its rules for each kind of document were not carried over");
  return typeof context === "string" && hasText(context)
    ? [{ path, name: `${basename(dirname(path))}-context.md`, bytes: Buffer.from(`${context.trimEnd()}\n`) }]
    : [];
}
