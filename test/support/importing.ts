import { expect } from "vitest";
import { validate } from "../../src/features/health/validate.js";
import { importSpecs } from "../../src/features/import/import.js";
import { status } from "../../src/features/lifecycle/status.js";
import { project } from "./project.js";

/** Imports a project made of these files, and checks that the result is valid and the source untouched. */
export async function imported(files, input = {}) {
  const made = project(files);
  const before = made.contents();
  const { data, warnings } = await importSpecs(made.workspace(), input);
  expect((await validate(made.workspace(), { all: true })).failure).toBeUndefined();
  expect(made.contents()).toMatchObject(before);
  return {
    made,
    ...data,
    ids: data.imported.map(({ id }) => id),
    warnings: warnings.map(({ message }) => message),
    status: async (id) => (await status(made.workspace(), { id })).data,
    tasks: async (id) => (await made.json("task", "list", id)).tasks,
  };
}
