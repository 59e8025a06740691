import { readdirSync, readFileSync, writeFileSync } from "node:fs";

/** The bundle carries other people's code, so it carries their licences. */
export function writeLicences(inputs) {
  const folders = new Set(inputs.map((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0]).filter(Boolean));
  // The validators are code that ajv wrote.
  folders.add("node_modules/ajv");
  writeFileSync(
    "dist/THIRD-PARTY-LICENSES.txt",
    [...folders]
      .sort()
      .map(notice)
      .join(`\n${"-".repeat(80)}\n\n`),
  );
}

function notice(folder) {
  const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
  const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  return `${name} ${version} (${license})\n\n${file ? readFileSync(`${folder}/${file}`, "utf8") : ""}`;
}
