import { join } from "node:path";
import { wordsHash } from "../../../base/markdown/passages.js";
import { withLineFeeds } from "../../../base/text/lines.js";
import { fingerprint } from "../../../base/text/text.js";
import { filesBelow, isHidden } from "../../../system/files/files-below.js";
import { packagePath } from "../../../system/files/package.js";
import { readText } from "../../../system/files/read-file.js";
import type { AgentHost } from "../hosts/host-list.js";
import type { SetupPlan } from "./plan.js";
import type { Receipt } from "./receipt.js";

type Fingerprints = Receipt["files"];

/** Git may change the line ends of a checkout. */
function hashOf(text: string): string {
  return fingerprint(withLineFeeds(text));
}

/** The project's formatter may have been over the file. */
function isShipped(found: string, shipped: string | undefined): boolean {
  return shipped !== undefined && (found === shipped || wordsHash(found) === wordsHash(shipped));
}

/** The package's SKILL.md and references, by their paths in a skill's folder. */
function shippedFiles(): Map<string, string> {
  const root = packagePath();
  const references = filesBelow(root, join(root, "references"), { skips: isHidden });
  return new Map(
    ["SKILL.md", ...references.map((name) => `references/${name}`)].map((name) => {
      const file = readText(root, join(root, name));
      if (!file) throw new Error(`the package has no ${name}`);
      return [name, file.text];
    }),
  );
}

/** Brings the skill up to this version, and returns what is then installed. */
export function addSkill(plan: SetupPlan, host: AgentHost, installed: Fingerprints): Fingerprints {
  const shipped = shippedFiles();
  for (const [name, text] of shipped) {
    const path = `${host.skillFolder}/${name}`;
    const found = plan.read(path);
    if (found !== null && isShipped(found, text)) continue;
    if (found !== null && hashOf(found) !== installed[name]) plan.keepCopyOf(path);
    plan.write(path, text, "skill");
  }
  deleteUnedited(plan, host, Object.fromEntries(Object.entries(installed).filter(([name]) => !shipped.has(name))));
  return fingerprintsOf(shipped);
}

export function removeSkill(plan: SetupPlan, host: AgentHost, installed: Fingerprints): void {
  deleteUnedited(plan, host, { ...fingerprintsOf(shippedFiles()), ...installed });
}

function fingerprintsOf(files: ReadonlyMap<string, string>): Fingerprints {
  return Object.fromEntries([...files].map(([name, text]) => [name, hashOf(text)]));
}

function deleteUnedited(plan: SetupPlan, host: AgentHost, files: Fingerprints): void {
  for (const [name, hash] of Object.entries(files)) {
    const path = `${host.skillFolder}/${name}`;
    const found = plan.read(path);
    if (found === null) continue;
    if (hashOf(found) === hash || isShipped(found, shippedFiles().get(name))) plan.write(path, null, "skill");
    else plan.warnings.push({ code: "left", message: `${path} is not as setup wrote it, so it stays` });
  }
}
