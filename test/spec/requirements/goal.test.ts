import { expect, test } from "vitest";
import { readPurpose } from "../../../src/spec/requirements/goal.js";

test.each([
  ["# R\n## Goal\n<!-- Say it. -->\n## Acceptance Criteria\nIt works.\n", [], []],
  ["# R\n## Goal\nTBD\n", [], []],
  ["# R\nExport it.\n## Goal\n", ["Export it."], []],
  ["Export\nit.\n\nNever add a dependency.\n", ["Export it."], ["Never add a dependency."]],
  ["# Rate limits\nSlow the API down.\n", ["Slow the API down."], []],
  ["# R\n## 1. 🎯 Goal\n> Export it.\n", ["Export it."], []],
  ["**Goal:** Export it.\n**Out of scope:** PDF\n", ["**Goal:** Export it."], ["**Out of scope:** PDF"]],
  ["# R\n## Overview\nExport it.\n## Non-goals\n- PDF\n", ["Export it."], ["Non-goals: PDF"]],
  ["# R\n## Goal\nA.\n### Non-goals\n- B\n", ["A."], ["Non-goals: B"]],
  ["# R\n## Scope\n- In\n  - CSV\n- Out:\n  - PDF\n", [], ["Scope: In", "In: CSV", "Out: PDF"]],
  ["# R\n## Scope\n**Out**\n- PDF\n", [], ["Out: PDF"]],
  ["# R\n## Scope\n### Out\n- PDF\n", [], ["Out: PDF"]],
  [
    "# R\n## Scope\nWe will leave all of the following for a later release, as agreed:\n- PDF\n",
    [],
    ["We will leave all of the following for a later release, as agreed: PDF"],
  ],
  ["# R\n## Scope\n| In | Out |\n|--|--|\n| CSV | PDF |\n", [], ["Scope: In: CSV | Out: PDF"]],
  ["# R\n## Goal\nA.\n## Notes\n```\nNever read this\n```\n- Do not log names\n", ["A."], ["Do not log names"]],
  [
    "# 要件\n## 目的\n請求書を出力する。\n## 制約\n- 依存を増やさない\n",
    ["請求書を出力する。"],
    ["制約: 依存を増やさない"],
  ],
  ["# R\n## Goal\nA.\n## Rejected ideas\n- Do not validate\n## Notes\n> Never cache.\n", ["A."], []],
])("the goal and limits of %j", (text, goal, limits) => {
  expect(readPurpose(text)).toMatchObject({ goal, limits });
});
