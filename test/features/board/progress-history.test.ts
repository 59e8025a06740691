import { expect, test } from "vitest";
import { progressHistory } from "../../../src/features/board/survey/progress-history.js";

const at = (hour) => `2026-03-01T0${hour}:00:00Z`;
const edit = (seq, hour, ...marks) => ({ id: `e${seq}`, seq, at: at(hour), event: "edit", marks });
const change = (seq, hour, ...changes) => ({ id: `e${seq}`, seq, at: at(hour), event: "task", changes });

test("progress follows ticks, hand edits, resets and removals, in the events' own order", () => {
  const events = [
    edit(1, 1, { task: "A", from: null, to: "x" }, { task: "B", from: null, to: " " }),
    change(2, 2, { op: "add", task: "C" }),
    change(3, 3, { op: "mark", task: "B", from: " ", to: "-" }),
    change(4, 4, { op: "mark", task: "B", from: "-", to: "x" }),
    change(5, 5, { op: "mark", task: "B", from: "x", to: " " }),
    edit(6, 6, { task: "A", from: "x", to: null }),
  ];
  expect(progressHistory(events.toReversed())).toEqual([
    { at: at(1), done: 1, total: 2 },
    { at: at(2), done: 1, total: 3 },
    { at: at(4), done: 2, total: 3 },
    { at: at(5), done: 1, total: 3 },
    { at: at(6), done: 0, total: 2 },
  ]);
});

test("a machine with a slow clock does not turn time back", () => {
  const events = [change(1, 5, { op: "add", task: "A" }), change(2, 3, { op: "mark", task: "A", from: " ", to: "x" })];
  expect(progressHistory(events).map((point) => point.at)).toEqual([at(5), at(5)]);
});
