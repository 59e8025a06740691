import { rmSync } from "node:fs";
import { join } from "node:path";
import { SpecctlError } from "../../../base/errors/errors.js";
import { encode, PLAIN } from "../../../base/text/encoding.js";
import { spliceLines, splitLines } from "../../../base/text/lines.js";
import { attributesPath, configuredCommand, driverFor } from "../../../store/merge/driver-setup.js";
import { GENERATED } from "../../../store/workspace/scaffold.js";
import { fromRoot } from "../../../system/files/paths.js";
import { readText } from "../../../system/files/read-file.js";
import { writeAtomically } from "../../../system/files/write-file.js";
import { git } from "../../../system/git/run-git.js";
import type { SetupChange, SetupPlan } from "./plan.js";

const ADDED_BY_SETUP = "# Added by specctl setup git";

/** The changes that `setup git` makes in git's folder. Those in the project go into `plan`. */
export function planGitSetup(plan: SetupPlan, remove = false): { changes: SetupChange[]; apply(): Promise<void> } {
  const { workspace } = plan;
  const driver = driverFor(workspace);
  if (!driver)
    throw new SpecctlError("no_git", "setup git needs a git repository, and this is not one", "run git init first");
  markGenerated(plan, remove);

  const [path, name] = [attributesPath(driver), ` merge=${driver.key.split(".")[1]}`];
  const file = readText(driver.common, path);
  const lines = splitLines(file?.text ?? "");
  const isOurs = (line: string): boolean => line.trimEnd().endsWith(name);
  const [found, wanted] = [lines.filter(isOurs).map((line) => line.trimEnd()), remove ? [] : driver.attributes];
  const others = lines.filter((line) => !isOurs(line));
  spliceLines(others, others.length, others.length, wanted);
  const [configured, command] = [configuredCommand(workspace, driver), remove ? undefined : driver.command];

  const change = (target: string, action: SetupChange["action"], before: string[], after: string[]): SetupChange[] => {
    const diff = [...before.map((line) => `-${line}`), ...after.map((line) => `+${line}`)];
    return before.join() === after.join()
      ? []
      : [{ path: fromRoot(workspace.root, target), action, parts: ["driver"], diff }];
  };
  const setting = (value: string | undefined): string[] => (value === undefined ? [] : [`${driver.key} = ${value}`]);
  const inConfig = change(join(driver.common, "config"), "update", setting(configured), setting(command));
  const inAttributes = change(path, others.length === 0 ? "delete" : file ? "update" : "create", found, wanted);
  const configure = (): void => {
    const words = command
      ? ["--replace-all", driver.key, command]
      : ["--remove-section", driver.key.replace(/\.driver$/, "")];
    if (inConfig.length > 0) git(workspace, ["config", "--local", ...words]);
  };
  return {
    changes: [...inConfig, ...inAttributes],
    // Attributes that name no driver would cost the journal its union merge, so they come last and go first.
    async apply() {
      if (!remove) configure();
      if (inAttributes.length > 0 && others.length === 0) rmSync(path);
      else if (inAttributes.length > 0)
        await writeAtomically(driver.common, path, encode(others.join(""), file?.form ?? PLAIN));
      if (remove) configure();
    },
  };
}

/** A workspace that is made now has these marks from the start. */
function markGenerated(plan: SetupPlan, remove: boolean): void {
  const path = `${fromRoot(plan.workspace.root, plan.workspace.specsDir)}/.gitattributes`;
  const text = plan.read(path);
  const block = [ADDED_BY_SETUP, ...GENERATED];
  const lines = splitLines(text ?? "");
  const start = lines.findIndex((line) => line.trimEnd() === ADDED_BY_SETUP);
  if (remove && start >= 0) {
    const kept = lines.filter((line, index) => index < start || !block.includes(line.trimEnd()));
    plan.write(path, kept.join("") || null, "driver");
  } else if (!remove && !text?.includes("linguist-generated")) {
    spliceLines(lines, lines.length, lines.length, block);
    plan.write(path, lines.join(""), "driver");
  }
}
