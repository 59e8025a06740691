import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Warning } from "../../base/errors/errors.js";
import { orElse } from "../../base/errors/errors.js";
import { plural, shellWord, unique } from "../../base/text/text.js";
import { newlyOwed } from "../../spec/lifecycle/all-ticked.js";
import { readTasks } from "../../spec/tasks/read.js";
import { inspectSpec, type PartialSpec } from "../../store/read/read-spec.js";
import type { Workspace } from "../../store/workspace/workspace.js";
import type { NewSpec } from "../../store/write/create.js";
import { fromRoot, isWithin } from "../../system/files/paths.js";
import { type Conversion, convert } from "./convert.js";
import { FORMATS, type Format, type Source } from "./formats/format-list.js";
import { linkedAlready } from "./linking.js";
import { textOf } from "./reading/documents.js";
import { Reader } from "./reading/reader.js";
import type { ForeignSpec, Skipped } from "./reading/source.js";
import type { FoundSources } from "./sources/find-sources.js";
import { findSources } from "./sources/find-sources.js";
import { ImportedIds } from "./sources/imported-ids.js";
import { changesOf } from "./sources/source-changes.js";
import { planSteering, type SteeringCopy } from "./steering.js";

export interface PlannedSpec extends Omit<Conversion, "losses"> {
  format: Format;
  source: string;
  foundBy?: string | null;
}

/** All that an import will write. A dry run shows this, and a real one carries it out. */
export interface ImportPlan {
  specs: PlannedSpec[];
  steering: SteeringCopy[];
  skipped: Skipped[];
  warnings: Warning[];
}

export function planImport(workspace: Workspace, found: FoundSources, isLinked: boolean): ImportPlan {
  const imported = new ImportedIds(
    workspace,
    isWithin(workspace.root, found.scope) && found.scope !== workspace.root
      ? [...found.sources, ...findSources(workspace, undefined).sources]
      : found.sources,
  );
  const checkFree = isLinked ? linkedAlready(workspace) : undefined;
  const plan: ImportPlan = { specs: [], steering: [], skipped: [...found.skipped], warnings: [] };
  const dirs = new Set(found.sources.map(({ dir }) => dir));
  const withReader = (work: (reader: Reader) => void): void => {
    const reader = new Reader(workspace.root, found.boundary, dirs);
    const count = (): number => plan.specs.length + plan.steering.length;
    const before = count();
    work(reader);
    plan.skipped.push(...reader.skipped);
    // What was lost from a source is news only when something of it is imported.
    if (count() > before) plan.warnings.push(...reader.losses.map(lossWarning));
  };
  withReader((reader) => plan.steering.push(...planSteering(workspace, reader, found, imported)));
  for (const source of found.sources)
    withReader((reader) =>
      planSource(workspace, plan, { reader, imported, checkFree, source: { ...source, isLinked } }),
    );
  for (const format of unique(plan.specs.map((spec) => spec.format)))
    plan.warnings.push(...leftBehindBy(workspace, found, format));
  return plan;
}

function lossWarning({ source, reason }: Skipped): Warning {
  return { code: "not_carried_over", message: `${source}: ${reason}` };
}

function planSource(
  workspace: Workspace,
  plan: ImportPlan,
  {
    reader,
    imported,
    checkFree,
    source,
  }: { reader: Reader; imported: ImportedIds; checkFree?: (spec: NewSpec) => void; source: Source },
): void {
  const { format } = source;
  const ids = new Map<ForeignSpec, string>();
  const fresh = new Map<ForeignSpec, string>();
  for (const foreign of reader.orSkip(source.dir, () => FORMATS[format].read(reader, source))) {
    const earlier = imported.earlier(foreign.path);
    if (earlier) {
      ids.set(foreign, earlier.id);
      const spec = orElse(undefined, () => inspectSpec(workspace, earlier));
      reader.skip(foreign.path, `already imported as ${earlier.id}${spec ? remarkOn(spec, source, foreign) : ""}`);
      const change = spec && orElse(undefined, () => changesOf(workspace, spec, foreign));
      if (change) plan.warnings.push({ code: change.code, message: `${change.message}: ${change.fix}` });
    } else if (foreign.documents.size === 0 && !foreign.parent && !foreign.features?.length) {
      reader.skip(foreign.path, reader.losses.map((loss) => lossWarning(loss).message)[0] ?? "it has no documents");
    } else {
      const { id, wanted } = imported.reserve(foreign, format);
      ids.set(foreign, id);
      fresh.set(foreign, wanted);
    }
  }
  const idOf = (spec: ForeignSpec): string => ids.get(spec) ?? spec.name;
  for (const [foreign, wanted] of fresh) {
    const [made] = reader.orSkip(foreign.path, () => {
      const conversion = convert(workspace, source, foreign, idOf);
      checkFree?.(conversion.spec);
      return [conversion];
    });
    if (!made) continue;
    const { losses, spec, tasks } = made;
    const shown = fromRoot(workspace.root, foreign.path) || ".";
    plan.specs.push({ spec, tasks, format, source: shown, foundBy: foreign.foundBy });
    for (const reason of losses) reader.lose(foreign.path, reason);
    if (spec.id !== wanted)
      plan.warnings.push({ code: "id_collision", message: `${shown}: the id ${wanted} is taken, so it is ${spec.id}` });
  }
}

/** What someone who imports a source again may not expect. */
function remarkOn({ id, location, tasks, files }: PartialSpec, source: Source, { documents }: ForeignSpec): string {
  const isArchived = location === "archive" && !source.archived;
  const owed = isArchived
    ? newlyOwed(
        tasks?.tasks ?? [],
        orElse([], () => readTasks(textOf(documents, "tasks.md") ?? "").tasks),
      )
    : [];
  if (owed.length > 0)
    return `, which was archived without ${plural(owed.length, "task")} open here: specctl restore ${shellWord(id)}, or for new work specctl init <id> --from <file>`;
  const isCopy = source.isLinked && !files["tasks.md"]?.link && !files["tasks.md"]?.formerLink;
  return isCopy ? ", which is a copy; to link it, first delete that spec's folder, and with it its journal" : "";
}

function leftBehindBy({ root }: Workspace, { sources }: FoundSources, format: Format): Warning[] {
  const { leftBehind } = FORMATS[format];
  if (!leftBehind) return [];
  return unique(sources.map(({ project }) => join(project, leftBehind.path)))
    .filter((dir) => existsSync(dir))
    .map((dir) => lossWarning({ source: fromRoot(root, dir), reason: leftBehind.reason }));
}
