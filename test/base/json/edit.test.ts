import fc from "fast-check";
import { parse } from "jsonc-parser";
import { expect, test } from "vitest";
import { appendMember, jsonSyntaxFinding, removeMember, valueAt } from "../../../src/base/json/edit.js";

const gap = fc.constantFrom("", " ", "\n", "\n  ", "\r\n\t", " \n\n ", " /* a, b */ ", " // c, d\n  ", "\n  // e\n");
const member = fc.tuple(gap, fc.constantFrom("1", '"x,}"', "[]", '{ "a": [1, 2] }'), gap);
const object = fc
  .array(member, { minLength: 1, maxLength: 4 })
  .map((members) => `{${members.map(([before, value, after], at) => `${before}"k${at}": ${value}${after}`)}}`);
const comments = (text) => text.match(/\/\*.*?\*\/|\/\/.*/g);
const SETTINGS = { seed: 6, numRuns: 500 };

test("removing an appended member gives the same text back, whatever the layout", () => {
  fc.assert(
    fc.property(object, (text) => {
      const added = appendMember(text, [], "new", { list: [1] });
      expect(jsonSyntaxFinding(added)).toBeUndefined();
      expect(parse(added)).toEqual({ ...parse(text), new: { list: [1] } });
      expect(removeMember(added, ["new"])).toBe(text);
    }),
    SETTINGS,
  );
});

test("removing any member keeps the others and every comment", () => {
  fc.assert(
    fc.property(object, fc.nat(), (text, pick) => {
      const key = `k${pick % Object.keys(parse(text)).length}`;
      const removed = removeMember(text, [key]);
      expect(jsonSyntaxFinding(removed)).toBeUndefined();
      expect(parse(removed)).toEqual({ ...parse(text), [key]: undefined });
      expect(comments(removed)).toEqual(comments(text));
    }),
    SETTINGS,
  );
});

test("a new member takes the file's indentation and line ends, and leaves a comment on its line", () => {
  expect(appendMember('{\r\n\t"a": 1 // why\r\n}', [], "b", { c: [2] })).toBe(
    '{\r\n\t"a": 1, // why\r\n\t"b": {\r\n\t\t"c": [2]\r\n\t}\r\n}',
  );
});

test("of two equal keys the one that a host would use is meant", () => {
  expect(valueAt('{"a": 1, "a": 2}', ["a"])).toBe(2);
});
