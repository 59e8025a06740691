import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import Ajv from "ajv";
import standalone from "ajv/dist/standalone/index.js";
import { compile } from "json-schema-to-typescript";

const OUT = "src/model/generated";
const VALIDATED = ["meta", "settings", "handoff", "tasks", "steering"];

/** Derives the types and the validators, so that each shape is defined once. */
export async function generateFromSchemas() {
  const schemas = readdirSync("schemas").map((name) => JSON.parse(readFileSync(`schemas/${name}`, "utf8")));
  mkdirSync(OUT, { recursive: true });
  writeFileSync(`${OUT}/shapes.ts`, await types(schemas));
  writeValidators(schemas);
}

function types(schemas) {
  const refs = schemas.flatMap(({ $id, title, definitions = {} }) => [
    ...(title ? [$id] : []),
    ...Object.keys(definitions)
      .filter((name) => definitions[name].title)
      .map((name) => `${$id}#/definitions/${name}`),
  ]);
  return compile({ anyOf: refs.map(($ref) => ({ $ref })) }, "AnyShape", {
    cwd: resolve("schemas"),
    additionalProperties: false,
    ignoreMinAndMaxItems: true,
    format: false,
    bannerComment: "// Generated from schemas/ by the build.",
  });
}

function writeValidators(schemas) {
  // Without `unicode: false` the generated code would need ajv at run time.
  const options = { schemas, allErrors: true, allowUnionTypes: true, unicode: false, logger: false, inlineRefs: false };
  const ajv = new Ajv({ ...options, code: { source: true, esm: true } });
  const files = Object.fromEntries(VALIDATED.map((name) => [name, `${name}.schema.json`]));
  files.event = "event.schema.json#/definitions/base";
  const events = eventSchemas(ajv);
  const names = (group) => `{ ${Object.keys(group).join(", ")} }`;
  writeFileSync(
    `${OUT}/validators.js`,
    `${standalone(ajv, { ...files, ...events })}
export const files = ${names(files)};
export const events = new Map(Object.entries(${names(events)}));`,
  );
  writeFileSync(
    `${OUT}/validators.d.ts`,
    `export interface Validator {
  (value: unknown): boolean;
  errors?: { instancePath: string; keyword: string; message: string; params: { allowedValues?: unknown[]; missingProperty?: string } }[] | null;
}
export declare const files: Record<${Object.keys(files).map(JSON.stringify).join(" | ")}, Validator>;
export declare const events: Map<string, Validator>;`,
  );
}

/** One validator for each kind of event gives a precise message, which `anyOf` does not. */
function eventSchemas(ajv) {
  const refs = ajv
    .getSchema("event.schema.json")
    .schema.anyOf.map(({ $ref }) => $ref.replace(/^#/, "event.schema.json#"));
  return Object.fromEntries(refs.map((ref) => [ajv.getSchema(ref).schema.allOf[1].properties.event.const, ref]));
}
