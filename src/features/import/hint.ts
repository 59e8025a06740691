import type { Warning } from "../../base/errors/errors.js";
import { someOf, unique } from "../../base/text/text.js";
import { specFolders } from "../../store/workspace/locate.js";
import type { Workspace } from "../../store/workspace/workspace.js";
import { SourceFinder } from "./sources/source-finder.js";

/** Suggests `import` where the root has another tool's specs and none of ours. It only lists a few folders. */
export function importHint(workspace: Workspace): Warning | undefined {
  if (specFolders(workspace).length > 0) return undefined;
  const sources = new SourceFinder(workspace, workspace.root).sourcesIn(workspace.root);
  if (sources.length === 0) return undefined;
  const formats = someOf(unique(sources.map(({ format }) => format)));
  return {
    code: "importable",
    message: `this project has specs of another tool (${formats}); specctl import brings them in, and changes none of them`,
  };
}
