import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readFrontmatter } from "../src/base/markdown/frontmatter.js";
import { machine } from "./support/agents.js";
import { CHECKOUT, gitProject } from "./support/project.js";

const SKILL = readFileSync(join(CHECKOUT, "SKILL.md"), "utf8");

test("the skill is valid, under 3 KB, and triggers for subagents and weak connections", () => {
  expect(Buffer.byteLength(SKILL)).toBeLessThan(3000);
  const { data } = readFrontmatter(SKILL);
  expect(data).toEqual({ name: "specctl", description: expect.stringMatching(/subagent.*weak connection/) });
  expect(data.description.length).toBeLessThanOrEqual(1024);
});

test("the skill's examples run without a warning", async () => {
  const made = gitProject();
  const script = [...SKILL.matchAll(/```sh\n([^`]*)```/g)].map(([, block]) => block).join("");
  const env = machine({ global: true });
  expect(spawnSync("sh", ["-ec", script], { cwd: made.root, env, encoding: "utf8" })).toMatchObject({
    status: 0,
    stderr: "",
  });
  const checkpoints = (await made.json("log")).events.filter(({ event }) => event === "checkpoint");
  expect(checkpoints.map(({ type }) => type)).toEqual(["done", "blocked", "failed"]);
});
