import { basename, join } from "node:path";
import { foldCase, unique } from "../../base/text/text.js";
import type { Workspace } from "../../store/workspace/workspace.js";
import { fromRoot, isWithin } from "../../system/files/paths.js";
import { readFolder, readText } from "../../system/files/read-file.js";
import { FORMAT_ENTRIES, FORMATS, type Format, TOOL_FOLDERS } from "./formats/format-list.js";
import type { SteeringSource } from "./reading/format.js";
import type { Reader } from "./reading/reader.js";
import type { FoundSources } from "./sources/find-sources.js";
import type { ImportedIds } from "./sources/imported-ids.js";

interface Found extends SteeringSource {
  project: string;
  /** The tools that keep steering there. */
  formats: Format[];
}

export interface SteeringCopy {
  /** Both from the root. */
  source: string;
  path: string;
  bytes: Buffer;
}

/** The steering documents to copy, each with a name that nothing has yet. */
export function planSteering(
  workspace: Workspace,
  reader: Reader,
  sources: FoundSources,
  imported: ImportedIds,
): SteeringCopy[] {
  const { root, steeringDir } = workspace;
  const planned = new Map<string, Buffer>();
  const contentOf = (name: string): Buffer | undefined => {
    const own = readFolder(root, steeringDir).find((entry) => foldCase(entry.name) === foldCase(name));
    return planned.get(foldCase(name)) ?? (own && readText(root, join(steeringDir, own.name))?.bytes);
  };
  const place = ({ path, project, formats, name, bytes }: Found): SteeringCopy[] => {
    for (let count = 0; ; count++) {
      const free = count === 0 ? name : name.replace(/\.md$/i, `-${formats[0]}${count > 1 ? `-${count}` : ""}.md`);
      const [there, target] = [contentOf(free), fromRoot(root, join(steeringDir, free))];
      if (there?.equals(bytes)) return [];
      if (there) continue;
      // After an earlier run, the file in the way is most likely this one, edited since on either side.
      if (count > 0 && imported.hasImported(project, formats)) {
        reader.skip(path, `the steering already has its own ${name}; compare the two by hand`);
        return [];
      }
      if (count > 0) reader.lose(path, `the steering already has its own ${name}, so this one is ${target}`);
      planned.set(foldCase(free), bytes);
      return [{ source: fromRoot(root, path), path: target, bytes }];
    }
  };
  return findSteering(reader, sources)
    .filter(({ path }) => !isWithin(steeringDir, path))
    .flatMap((found) => reader.orSkip(found.path, () => place(found)));
}

/** Steering comes along with any spec of its tool, or by itself when the scope holds it. */
function findSteering(reader: Reader, { projects, scope, sources }: FoundSources): Found[] {
  const placesOf = (format: Format): string[] => {
    const { steering = [], settings } = FORMATS[format];
    return settings ? [...steering, settings.path] : steering;
  };
  const all = FORMAT_ENTRIES.map(([format]) => format);
  return projects.flatMap((project) =>
    unique(all.flatMap(placesOf)).flatMap((place) => {
      const path = join(project, place);
      // Of two tools that share a place, the one that lists it earlier gives its name to a second copy.
      const formats = all
        .filter((format) => placesOf(format).includes(place))
        .sort((a, b) => placesOf(a).indexOf(place) - placesOf(b).indexOf(place));
      const isUsed = sources.some((source) => source.project === project && formats.includes(source.format));
      // Outside a tool's folder, the name alone shows nothing.
      if (!isUsed && !(TOOL_FOLDERS.includes(place.split("/")[0]) && isWithin(scope, path))) return [];
      const settings = formats.map((format) => FORMATS[format].settings).find((each) => each?.path === place);
      const read = (): SteeringSource[] =>
        [settings ? (settings.steeringIn(reader, path) ?? []) : documentsAt(reader, path)].flat();
      return reader.orSkip(path, read).map((found) => ({ ...found, project, formats }));
    }),
  );
}

function documentsAt(reader: Reader, path: string): SteeringSource[] {
  if (path.endsWith(".md")) {
    const bytes = reader.file(path);
    return bytes ? [{ path, name: basename(path), bytes }] : [];
  }
  return [...reader.files(path)].flatMap(([name, bytes]) => {
    if (/\.md$/i.test(name)) return { path: join(path, name), name: name.replaceAll("/", "-"), bytes };
    reader.lose(join(path, name), "it is not markdown, so it was left out of the steering");
    return [];
  });
}
